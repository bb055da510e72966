//! OpenRA's MiniYAML, which no YAML parser reads rightly.

use std::str::FromStr;

/// A lobby is four deep. The limit keeps dropping a tree from overflowing the stack.
const MAX_DEPTH: usize = 16;
/// A lobby of 250 has a quarter of these, and a line of two bytes makes a node of hundreds.
const MAX_NODES: usize = 20_000;

#[derive(Debug, Default)]
pub(crate) struct Node {
    key: String,
    value: String,
    children: Vec<Node>,
}

impl Node {
    /// Gives a root that holds the outermost nodes. A line that is indented too far is left out.
    pub(crate) fn parse(text: &str) -> Self {
        let mut root = Self::default();
        for line in text
            .trim_start_matches('\u{feff}')
            .split(['\n', '\r'])
            .filter(|it| !it.is_empty())
            .take(MAX_NODES)
        {
            let content = line.trim_start_matches([' ', '\t']);
            let indent = &line[..line.len() - content.len()];
            let depth = indent.matches('\t').count() + indent.matches(' ').count() / 4;
            let content = without_comment(content);
            let (key, value) = content.split_once(':').unwrap_or((content, ""));
            let parent = (0..depth).try_fold(&mut root, |node, _| node.children.last_mut());
            if let Some(parent) = parent.filter(|_| depth < MAX_DEPTH && !key.trim().is_empty()) {
                let (key, value) = (key.trim().into(), unescape(value.trim()));
                parent.children.push(Self { key, value, children: Vec::new() });
            }
        }
        root
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.children.is_empty()
    }

    /// The children named `key`, whatever follows an `@`.
    pub(crate) fn all<'a>(&'a self, key: &str) -> impl Iterator<Item = &'a Self> {
        let is_named = move |it: &&Self| {
            it.key.split('@').next().is_some_and(|it| it.eq_ignore_ascii_case(key))
        };
        self.children.iter().filter(is_named)
    }

    pub(crate) fn child(&self, key: &str) -> Option<&Self> {
        self.all(key).next()
    }

    /// Empty if there is no such child.
    pub(crate) fn text(&self, key: &str) -> &str {
        self.child(key).map_or("", |it| &it.value)
    }

    pub(crate) fn number<T: FromStr>(&self, key: &str) -> Option<T> {
        self.text(key).parse().ok()
    }

    pub(crate) fn is_true(&self, key: &str) -> bool {
        self.text(key).eq_ignore_ascii_case("true")
    }
}

fn without_comment(line: &str) -> &str {
    let start = line.match_indices('#').find(|(at, _)| !line[..*at].ends_with('\\'));
    start.map_or(line, |(at, _)| &line[..at])
}

fn unescape(value: &str) -> String {
    let blanks = [' ', '\t'];
    let value = value.strip_prefix('\\').filter(|it| it.starts_with(blanks)).unwrap_or(value);
    let value = value.strip_suffix('\\').filter(|it| it.ends_with(blanks)).unwrap_or(value);
    value.replace("\\#", "#")
}

/// `text` as a value that can neither end its line nor start a comment.
pub(crate) fn escape(text: &str) -> String {
    ic_protocol::clean_text(text, text.len()).replace('#', "\\#")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_depth_comments_and_escapes() {
        let root = Node::parse(
            "\u{feff}# all\r\nA@1:\r\n\tTime: 1:2 # note\n    Name: \\ No \\#1 \\\n\t\t\t\tLost: 1\nA@2: x",
        );
        let [first, second] = root.all("A").collect::<Vec<_>>()[..] else { panic!("{root:?}") };
        assert_eq!((first.text("Time"), first.text("Name")), ("1:2", " No #1 "));
        assert!(first.child("Name").unwrap().is_empty() && second.is_empty());
    }
}
