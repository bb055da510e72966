//! Line icons.

use ic_protocol::QueueKind;

/// The picture on a button.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "each is named after what it shows")]
#[non_exhaustive]
pub enum Icon {
    Alert,
    Army,
    Attack,
    Aircraft,
    Base,
    Chat,
    Close,
    Defence,
    Deploy,
    Guard,
    Hold,
    Infantry,
    Menu,
    Pause,
    Power,
    Queue,
    Repair,
    Resume,
    Rewind,
    Sell,
    Stance,
    Stop,
    Tick,
    Vehicle,
    Wheel,
}

impl Icon {
    /// The picture of a queue's tab.
    pub fn of_queue(queue: QueueKind) -> Self {
        match queue {
            QueueKind::Structures => Self::Base,
            QueueKind::Defences => Self::Defence,
            QueueKind::Infantry => Self::Infantry,
            QueueKind::Vehicles => Self::Vehicle,
            _ => Self::Aircraft,
        }
    }

    /// Its SVG path, on a grid of 24.
    pub fn path(self) -> &'static str {
        match self {
            Self::Alert => "M12 3l10 17H2zM12 10v4M12 17h.01",
            Self::Army => "M5 10l7-5 7 5M5 15l7-5 7 5M5 20l7-5 7 5",
            Self::Attack => "M12 5a7 7 0 1 0 .01 0M12 2v6M12 16v6M2 12h6M16 12h6",
            Self::Aircraft => {
                "M3 5h16M11 5v4M7 9h7l2 3h6v-3M16 12l-2 4H7a3.5 3.5 0 0 1 0-7M5 20h11"
            }
            Self::Base => "M3 20V10l6 3v-3l6 3V4h4v16zM2 20h20",
            Self::Chat => "M4 5h16v11H11l-5 4v-4H4z",
            Self::Close => "M6 6l12 12M18 6L6 18",
            Self::Defence => "M6 21l1-11-2-2V4h3v2h2.5V4h3v2H16V4h3v4l-2 2 1 11z",
            Self::Deploy => "M12 3v11M7 9l5 5 5-5M4 15v5h16v-5",
            Self::Guard => "M12 3l8 3v6c0 4-3 7-8 9-5-2-8-5-8-9V6z",
            Self::Hold => "M6 21V4h12l-3 4 3 4H6",
            Self::Infantry => {
                "M7 10a5 5 0 0 1 10 0zM9 10a3 3.5 0 0 0 6 0M4 21c0-4 4-5 8-5s8 1 8 5z"
            }
            Self::Menu => "M4 6h16M4 12h16M4 18h16",
            Self::Pause => "M8 5v14M16 5v14",
            Self::Power => "M13 2L5 14h6l-1 8 9-13h-6z",
            Self::Queue => "M4 19l5-9 6 5 5-10M4 19h.01M15 6l5-1 1 5",
            Self::Repair => "M4 20l9-9a4.5 4.5 0 0 1 4-7l-2 3 2 2 3-2a4.5 4.5 0 0 1-5 6l-9 9z",
            Self::Resume => "M8 5l11 7-11 7z",
            Self::Rewind => "M11 6l-8 6 8 6zM21 6l-8 6 8 6z",
            Self::Sell => "M3 12V4h8l10 10-8 8zM7.5 8.5h.01",
            Self::Stance => "M2 12c5-8 15-8 20 0-5 8-15 8-20 0M12 9.5a2.5 2.5 0 1 0 .01 0",
            Self::Stop => "M6 6h12v12H6z",
            Self::Wheel => {
                "M12 3a9 9 0 1 0 .01 0M12 9a3 3 0 1 0 .01 0M12 3v6M12 15v6M3 12h6M15 12h6"
            }
            Self::Tick => "M4 13l5 5L20 7",
            Self::Vehicle => "M5 13h14a3 3 0 0 1 0 6H5a3 3 0 0 1 0-6M6 13l1-5h7l1 5M14.5 10H23",
        }
    }
}
