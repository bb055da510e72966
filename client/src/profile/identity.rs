//! Importing an identity: whose it is, the question before it, and the way to undo it.

use ic_net::Identity;
use ic_protocol::ladder::SignedRating;
use ic_protocol::{IdentityFile, Secret, clean_name};
use serde::Deserialize;

/// Imports that can be undone.
const MAX_UNDOS: usize = 50;

/// An identity file that the player has opened, and has yet to agree to.
#[derive(Clone, PartialEq)]
pub struct IdentityImport {
    own: Holder,
    new: Holder,
}

#[derive(Clone, PartialEq)]
struct Holder {
    file: IdentityFile,
    /// `None` unless a ladder has answered.
    ratings: Option<Vec<String>>,
}

/// What a server's `ladder/KEY` gives.
#[derive(Deserialize)]
struct LadderEntry {
    name: Option<String>,
    records: Vec<SignedRating>,
}

impl IdentityImport {
    /// The most that is worth reading of an answer to one of the [`routes`](Self::routes).
    pub const MAX_ANSWER_BYTES: usize = 64 * 1024;

    /// Reads the file in `bytes`, for a player who is `own` so far.
    ///
    /// # Errors
    /// With the words for the player, when there is nothing to import.
    pub fn read(bytes: &[u8], own: IdentityFile) -> Result<Self, String> {
        let file =
            IdentityFile::read(bytes).map_err(|error| format!("{error} Yours is unchanged."))?;
        if file.secret == own.secret {
            return Err("You play as that identity already.".into());
        }
        Ok(Self { own: Holder { file: own, ratings: None }, new: Holder { file, ratings: None } })
    }

    /// The routes at which a server tells of the two identities.
    pub fn routes(&self) -> [String; 2] {
        let key = |holder: &Holder| Identity::from_secret(&holder.file.secret.0).public_key();
        [&self.own, &self.new].map(|holder| format!("ladder/{}", key(holder)))
    }

    /// Takes the bodies of those routes, each empty if there was no answer.
    pub fn take_answers(&mut self, [own, new]: [Vec<u8>; 2]) {
        self.own.take_answer(&own);
        let name = clean_name(&self.new.take_answer(&new).unwrap_or_default());
        // With any other name, the import would rename the player on the leaderboard.
        if !name.is_empty() {
            self.new.file.name = name;
        }
    }

    /// The heading of the question.
    pub fn question(&self) -> String {
        match self.new.file.name.as_str() {
            "" => "Play as this identity?".into(),
            name => format!("Play as {name}?"),
        }
    }

    /// What the player should know before they answer, by paragraphs.
    pub fn facts(&self, has_open_match: bool) -> Vec<String> {
        let (own, new) = (&self.own, &self.new);
        let owner = if new.file.name.is_empty() { "The file's identity" } else { &new.file.name };
        let mut facts = vec![
            format!("{owner}: {}.", new.describe_ratings()),
            format!("It replaces {}: {}.", own.file.name, own.describe_ratings()),
        ];
        if new.file.name.is_empty() {
            facts.push(
                "This file has no name and no checksum, so damage to it would not show.".into(),
            );
        }
        if has_open_match {
            facts.push("Your unfinished match belongs to the identity that you have now.".into());
        }
        facts.push("You can undo this here afterwards.".into());
        facts
    }

    /// The identity to take, with the name to go by.
    pub fn identity(&self) -> IdentityFile {
        let named = if self.new.file.name.is_empty() { &self.own } else { &self.new };
        IdentityFile::new(self.new.file.secret, &named.file.name)
    }
}

impl Holder {
    /// Gives the name on the leaderboard, if there is one.
    fn take_answer(&mut self, body: &[u8]) -> Option<String> {
        let entry: LadderEntry = serde_json::from_slice(body).ok()?;
        let describe = |SignedRating { record, .. }: &SignedRating| {
            let rating = record.rating;
            format!("{} rating {} ({})", record.queue.name(), rating.points, rating.tier())
        };
        self.ratings = Some(entry.records.iter().map(describe).collect());
        entry.name
    }

    fn describe_ratings(&self) -> String {
        match self.ratings.as_deref() {
            None => "rating unknown, since no ladder has answered".into(),
            Some([]) => "no rating on this server".into(),
            Some(ratings) => ratings.join(", "),
        }
    }
}

/// The identities that imports have replaced, the latest last.
#[derive(Clone, Default, PartialEq)]
pub struct ImportHistory(Vec<IdentityFile>);

impl ImportHistory {
    /// Reads what [`to_text`](Self::to_text) wrote, leaving out what is damaged.
    pub fn from_text(text: &str) -> Self {
        let exports = text.split("\n\n").map(|export| IdentityFile::read(export.as_bytes()));
        Self(exports.flatten().collect())
    }

    /// Each identity as it is exported, with an empty line between two.
    pub fn to_text(&self) -> String {
        self.0.iter().map(IdentityFile::to_text).collect::<Vec<_>>().join("\n")
    }

    /// Notes the identity that an import is about to replace.
    pub fn push(&mut self, secret: Secret, name: &str) {
        // The first is the one that this device made, so it is the likeliest to have no other copy.
        if self.0.len() >= MAX_UNDOS {
            self.0.remove(1);
        }
        self.0.push(IdentityFile::new(secret, name));
    }

    /// Takes the identity that undoing the latest import goes back to.
    pub fn pop(&mut self) -> Option<IdentityFile> {
        self.0.pop()
    }

    /// The line beside the button that undoes it.
    pub fn describe(&self) -> Option<String> {
        self.0.last().map(|file| format!("Before the last import, you were {}.", file.name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(byte: u8, name: &str) -> IdentityFile {
        IdentityFile::new(Secret([byte; 32]), name)
    }

    #[test]
    fn an_import_takes_the_name_on_the_leaderboard() {
        let export = file(2, "Old name").to_text();
        let mut import = IdentityImport::read(export.as_bytes(), file(1, "Ada")).unwrap();
        assert_eq!(import.question(), "Play as Old name?");
        assert!(import.facts(false)[0].contains("rating unknown"));
        let answers = [r#"{"name":null,"records":[]}"#, r#"{"name":"North","records":[]}"#];
        import.take_answers(answers.map(Vec::from));
        assert!(import.identity() == file(2, "North"));
        assert_eq!(import.facts(false)[1], "It replaces Ada: no rating on this server.");
    }

    #[test]
    fn a_file_of_version_1_keeps_the_name_and_warns_of_its_missing_checksum() {
        let stored = Secret([2; 32]).to_text();
        let import = IdentityImport::read(stored.as_bytes(), file(1, "Ada")).unwrap();
        assert!(import.identity() == file(2, "Ada"));
        assert!(import.facts(false)[2].contains("no checksum"));
        assert!(IdentityImport::read(stored.as_bytes(), file(2, "Ada")).is_err());
    }

    #[test]
    fn imports_are_undone_one_by_one() {
        let mut history = ImportHistory::default();
        history.push(Secret([1; 32]), "Ada");
        history.push(Secret([2; 32]), "李");
        let mut history = ImportHistory::from_text(&history.to_text());
        assert!(history.pop() == Some(file(2, "李")) && history.pop() == Some(file(1, "Ada")));
        assert_eq!(history.describe(), None);
    }
}
