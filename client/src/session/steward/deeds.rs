//! What each press comes to.

use ic_protocol::limits::MAX_PASSWORD_CHARS;
use ic_protocol::talk::Talk;
use ic_protocol::{
    Effect, LobbyRequest, Motion, OrderError, PlayerOrder, Proposal, Tweak, clean_name, clean_text,
};

use super::{Command, Errand, RoomErrand, Shared, Update};
use crate::screens::cards::{Deed, Sheet};
use crate::screens::{Language, refusals};

impl Shared {
    pub(in crate::session) fn prefer(
        &mut self,
        language: Language,
        allows_spectators: bool,
    ) -> Option<Errand> {
        let steward = &mut self.steward;
        steward.language = language;
        let is_change = std::mem::replace(&mut steward.shuns_spectators, !allows_spectators)
            == allows_spectators;
        let request = LobbyRequest::AllowSpectators(allows_spectators);
        (is_change && steward.has_room && steward.seat.is_some())
            .then_some(Errand::Command(Command::Lobby(request)))
    }

    pub(in crate::session) fn do_deed(&mut self, deed: Deed) -> Option<Errand> {
        self.steward.complaint = None;
        let sheet = self.steward.sheet;
        if matches!(
            deed,
            Deed::Order(_) | Deed::Talk(_) | Deed::Open(_) | Deed::Act(_) | Deed::Encore(_)
        ) {
            self.steward.sheet = None;
        }
        match deed {
            Deed::Show(None) if matches!(sheet, Some(Sheet::Password(_))) => {
                self.updates.push_back(Update::Open(None))
            }
            Deed::Show(sheet) => self.steward.sheet = sheet,
            Deed::Order(order) => return self.give(order),
            Deed::Request(request) => return Some(self.request(request)),
            Deed::Talk(talk) => return Some(Errand::Room(RoomErrand::Talk(talk))),
            Deed::Open(destination) => self.updates.push_back(Update::Open(destination)),
            Deed::Act(action) => self.updates.push_back(Update::Act(action)),
            Deed::Propose(proposal) => return self.propose(proposal),
            Deed::Ballot(is_yes) => return self.ballot(is_yes),
            Deed::TogglePause => {
                let is_paused = self.table()?.council.pause.is_some();
                return self.give(PlayerOrder::Motion(if is_paused {
                    Motion::Unpause
                } else {
                    Motion::Pause { reason: 0 }
                }));
            }
            Deed::GiveUp => return self.give_up(),
            Deed::ToggleMute(name) => {
                let (key, _) = self.steward.others().find(|(_, other)| *other == name)?;
                self.set_muted(key, !self.steward.mutes.contains(key));
            }
            Deed::ExportIdentity => self.updates.push_back(Update::ExportIdentity),
            Deed::ToggleChannel => self.steward.talks_to_all ^= true,
            Deed::Encore(is_on) => {
                let place = self.game.as_mut()?.set_encore(is_on);
                self.updates.extend(place.map(Update::Look));
            }
            Deed::SaveRating => {
                let record = self.steward.rated.as_ref()?.record.as_ref()?;
                let name = format!("iron-curtain-rating-{}.json", record.record.queue.name());
                self.updates.push_back(Update::File(name, serde_json::to_vec_pretty(record).ok()?));
            }
            Deed::Submit(name) if sheet.is_none() => {
                let name = clean_name(&name);
                self.updates.extend((!name.is_empty()).then(|| Update::Named(name.clone())));
                return Some(self.request(LobbyRequest::SetName(name)));
            }
            Deed::Submit(text) => {
                let text = clean_text(&text, MAX_PASSWORD_CHARS);
                return Some(match sheet? {
                    Sheet::Password(_) => Errand::Room(RoomErrand::Password(text)),
                    Sheet::Rules => self.request(LobbyRequest::Tweak(Tweak::PauseReason(text))),
                    _ => self.request(LobbyRequest::Password(text)),
                });
            }
        }
        None
    }

    /// Says at once what the sim would say later, since it says nothing to somebody with no seat.
    pub(super) fn give(&mut self, order: PlayerOrder) -> Option<Errand> {
        let table =
            self.table().ok_or("Pausing, voting and surrendering need a running match".to_owned());
        let checked = table.and_then(|table| {
            table.game.validate(&order).map_err(|it| refusals::order_text(table.setup, &order, it))
        });
        checked
            .inspect_err(|reason| self.reject(reason))
            .ok()
            .map(|()| Errand::Command(Command::Order(order)))
    }

    fn request(&mut self, request: LobbyRequest) -> Errand {
        if let LobbyRequest::Report(player, _) = request {
            self.steward.reported.insert(player);
        }
        if let Some(Sheet::Report(_) | Sheet::Remove(_) | Sheet::RemoveSpectator(_)) =
            self.steward.sheet
        {
            self.steward.sheet = Some(Sheet::Players);
        }
        Errand::Command(Command::Lobby(request))
    }

    fn propose(&mut self, proposal: Proposal) -> Option<Errand> {
        let rule = self.rules().votes.get(usize::from(proposal.rule))?;
        let is_whole = (proposal.target.is_some() || !rule.effect.has_target())
            && (proposal.reason.is_some() || !rule.needs_reason);
        let order = PlayerOrder::Motion(Motion::Propose(proposal));
        let asks_first = rule.asks_first;
        // Nobody should confirm what would then be refused.
        let errand = if is_whole { Some(self.give(order)?) } else { None };
        let errand = errand.filter(|_| !asks_first);
        self.steward.sheet = errand.is_none().then_some(Sheet::Proposal(proposal));
        errand
    }

    /// With a team it is a vote. Alone, or as a ballot in an open vote, it is final, so it asks.
    fn give_up(&mut self) -> Option<Errand> {
        let calls_a_vote = self.table().is_some_and(|table| {
            table.council.vote.is_none() && table.mates().any(|it| table.game.is_playing(it))
        });
        let place = self
            .rules()
            .votes
            .iter()
            .position(|it| it.is_enabled && it.effect == Effect::Surrender);
        match place.filter(|_| calls_a_vote) {
            Some(place) => self.propose(Proposal { rule: place as u8, target: None, reason: None }),
            None => {
                // Nobody should confirm what would then be refused.
                self.give(PlayerOrder::Surrender)?;
                self.steward.sheet = Some(Sheet::Surrender);
                None
            }
        }
    }

    fn ballot(&mut self, is_yes: bool) -> Option<Errand> {
        match (self.table()?.council.vote, &self.steward.poll) {
            (Some(vote), poll) if vote.may_vote || poll.is_none() => {
                self.give(PlayerOrder::Motion(Motion::Cast { vote: vote.id, is_yes }))
            }
            (_, Some(_)) => Some(Errand::Room(RoomErrand::Talk(Talk::Answer(is_yes)))),
            _ => {
                self.reject(&OrderError::NoSuchVote);
                None
            }
        }
    }
}
