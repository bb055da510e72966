//! The build sidebar.

use ic_protocol::{KindId, PlayerId, QueueKind};

use crate::play::Play;

/// The tab of one queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildTab {
    /// Its queue.
    pub queue: QueueKind,
    /// Its pictures are the ones shown.
    pub is_open: bool,
    /// Something on it can be made.
    pub is_usable: bool,
    /// How far its first item is, if it has one.
    pub percent: Option<u8>,
    /// A structure on it waits to be placed.
    pub is_ready: bool,
    /// It stands still: on hold, or with a finished unit that cannot leave.
    pub is_stalled: bool,
}

/// One picture in the sidebar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildItem {
    /// What it makes.
    pub kind: KindId,
    /// Why it cannot be made yet.
    pub locked_because: Option<String>,
    /// How many are on the queue.
    pub queued: u32,
}

/// What a queue is making.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Production {
    /// The queue.
    pub queue: QueueKind,
    /// Its first item.
    pub kind: KindId,
    /// How far that is.
    pub percent: u8,
    /// The player has paused it.
    pub is_held: bool,
    /// It waits to be placed.
    pub is_ready: bool,
    /// It is a finished unit that cannot leave: its producer is walled in, or the army is at its limit.
    pub is_blocked: bool,
}

impl Play {
    pub(super) fn tabs(&self) -> Vec<BuildTab> {
        let tab = |queue| {
            let production = self.production_of(queue);
            BuildTab {
                queue,
                is_open: queue == self.open_tab,
                is_usable: self.can_use(queue),
                percent: production.map(|production| production.percent),
                is_ready: production.is_some_and(|production| production.is_ready),
                is_stalled: production.is_some_and(|it| it.is_held || it.is_blocked),
            }
        };
        QueueKind::ALL.map(tab).into()
    }

    pub(super) fn items(&self) -> Vec<BuildItem> {
        let item = |kind| BuildItem {
            kind,
            locked_because: (!self.is_available(kind)).then(|| self.requirement(kind)),
            queued: self.queued_count(kind),
        };
        // A watcher has no such panel, and a replay's catalogue could make this take for ever.
        let is_seated = self.world.player != PlayerId::NEUTRAL;
        self.kinds_of(self.open_tab).filter(|_| is_seated).map(item).collect()
    }

    pub(super) fn production(&self) -> Option<Production> {
        self.production_of(self.open_tab)
    }

    pub(in crate::play) fn can_use(&self, queue: QueueKind) -> bool {
        self.kinds_of(queue).any(|kind| self.is_available(kind))
    }

    pub(in crate::play) fn is_available(&self, kind: KindId) -> bool {
        self.view().options.iter().any(|option| option.kind == kind && option.available)
    }

    pub(in crate::play) fn queued_count(&self, kind: KindId) -> u32 {
        let items = self.view().queues.iter().flat_map(|queue| &queue.items);
        items.filter(|item| item.kind == kind).map(|item| u32::from(item.count)).sum()
    }

    /// Names the structures that are missing for `kind`.
    pub(in crate::play) fn requirement(&self, kind: KindId) -> String {
        let required = self.info().catalogue.get(kind).map_or(&[][..], |kind| &kind.requires);
        let missing = required.iter().filter(|&&kind| !self.has_built(kind));
        let names: Vec<_> = missing.map(|&kind| self.world.name_of(kind).to_lowercase()).collect();
        if names.is_empty() {
            "Not available".into()
        } else {
            format!("Needs {}", names.join(" and "))
        }
    }

    pub(super) fn has_built(&self, kind: KindId) -> bool {
        let mut entities = self.view().entities.iter();
        entities.any(|entity| entity.kind == kind && entity.owner == self.world.player)
    }

    fn kinds_of(&self, queue: QueueKind) -> impl Iterator<Item = KindId> {
        let kinds = self.info().catalogue.iter();
        kinds.filter(move |(_, info)| info.queue == Some(queue)).map(|(kind, _)| kind)
    }

    pub(super) fn production_of(&self, queue: QueueKind) -> Option<Production> {
        let view = self.world.queue(queue)?;
        Some(Production {
            queue,
            kind: view.items.first()?.kind,
            percent: (u32::from(view.progress) * 100 / 255) as u8,
            is_held: view.held,
            is_ready: view.ready,
            is_blocked: view.progress == u8::MAX && !view.ready,
        })
    }
}
