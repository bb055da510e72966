//! Keeps the names in a room apart, so that nobody can speak as somebody else.

use ic_protocol::limits::MAX_NAME_CHARS;
use ic_protocol::{clean_text, is_invisible};

/// `name`, with a number after it if it looks like one of those that are `taken`.
pub(super) fn distinct<'a>(name: &str, taken: impl Iterator<Item = &'a str>) -> String {
    let taken: Vec<_> = taken.map(skeletons).collect();
    let is_taken = |name: &str| {
        let [exact, caseless] = skeletons(name);
        taken.iter().any(|other| other[0] == exact || other[1] == caseless)
    };
    let stem = clean_text(name, MAX_NAME_CHARS - 3);
    let mut candidate = name.to_owned();
    let mut number = 1;
    while is_taken(&candidate) {
        number += 1;
        candidate = format!("{stem} {number}");
    }
    candidate
}

/// Unicode's confusable skeleton (UTS 39) of the name as written, which makes "Ian" a twin of "lan",
/// and of the name in lower case, since the console ignores case.
fn skeletons(name: &str) -> [String; 2] {
    let visible: String = name.chars().filter(|&c| !is_invisible(c)).collect();
    let visible = clean_text(&visible, MAX_NAME_CHARS);
    [&visible, &visible.to_lowercase()].map(|text| unicode_security::skeleton(text).collect())
}

#[cfg(test)]
mod tests {
    use super::distinct;

    #[test]
    fn look_alikes_are_numbered() {
        let twins = [
            ("Ada", "Аdа"),
            ("Ada", "ADA"),
            ("Ada", "Ada\u{200d}"),
            ("Ian", "lan"),
            ("Zoë", "Zoe\u{308}"),
            ("Bob", "𝐁𝐨𝐛"),
            ("❤️", "❤"),
        ];
        for (taken, name) in twins {
            assert_eq!(distinct(name, [taken].into_iter()), format!("{name} 2"));
        }
        assert_eq!(distinct("Ada", ["Ada", "Аda 2"].into_iter()), "Ada 3");
    }

    #[test]
    fn names_that_look_different_are_left_alone() {
        let names = ["Zoe", "Zoë", "山田", "山口", "قائد", "Иван", "👩‍🚀", "👩‍🔧", "🇫🇷", "🇩🇪"];
        for name in names {
            assert_eq!(distinct(name, names.into_iter().filter(|&it| it != name)), name);
        }
    }
}
