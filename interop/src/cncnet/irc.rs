//! One line of IRC.

/// The sender's ident and host are dropped here, since they can reveal a player's address.
pub(super) struct Line<'a> {
    pub(super) nick: &'a str,
    pub(super) command: &'a str,
    parameters: Vec<&'a str>,
}

impl<'a> Line<'a> {
    pub(super) fn parse(mut text: &'a str) -> Self {
        let mut take_word = |mark| {
            let (word, rest) = text.strip_prefix(mark)?.split_once(' ')?;
            text = rest.trim_start_matches(' ');
            Some(word)
        };
        let (_tags, sender) = (take_word('@'), take_word(':'));
        let (head, last) =
            text.split_once(" :").map_or((text, None), |(head, last)| (head, Some(last)));
        let mut words = head.split(' ').filter(|it| !it.is_empty());
        Self {
            nick: sender.and_then(|it| it.split(['!', '@']).next()).unwrap_or_default(),
            command: words.next().unwrap_or_default(),
            parameters: words.chain(last).collect(),
        }
    }

    /// Empty if there is none.
    pub(super) fn parameter(&self, place: usize) -> &'a str {
        self.parameters.get(place).copied().unwrap_or_default()
    }

    pub(super) fn last(&self) -> &'a str {
        self.parameters.last().copied().unwrap_or_default()
    }
}
