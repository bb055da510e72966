//! Tidies what players type before anybody else sees it.

use crate::limits::MAX_NAME_CHARS;

/// `text` on one line, trimmed and cut to `max_chars`.
///
/// Every script is welcome. What goes are control characters, which could forge log lines, and
/// direction overrides, which could reorder the text around this one.
pub fn clean_text(text: &str, max_chars: usize) -> String {
    let is_override = |c: char| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_zero_width = |c: char| matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}');
    let kept: String = text
        .chars()
        .filter(|&c| c.is_whitespace() || !(c.is_control() || is_override(c) || is_zero_width(c)))
        .collect();
    let words = kept.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    let line: String = words.skip(1).take(max_chars).collect();
    line.trim_end().to_owned()
}

/// A name as [`clean_text`] leaves it, without the characters that draw nothing. It is empty if
/// nothing else is left.
///
/// Joiners, variation selectors and tags stay, since emoji and several scripts are spelled with them.
pub fn clean_name(name: &str) -> String {
    let shapes_neighbours = |c: char| {
        matches!(c, '\u{200c}' | '\u{200d}' | '\u{180b}'..='\u{180f}' | '\u{fe00}'..='\u{fe0f}')
            || matches!(c, '\u{e0020}'..='\u{e007f}' | '\u{e0100}'..='\u{e01ef}')
    };
    let kept: String = name.chars().filter(|&c| !is_invisible(c) || shapes_neighbours(c)).collect();
    let name = clean_text(&kept, MAX_NAME_CHARS);
    if name.chars().all(|c| is_invisible(c) || c == ' ') { String::new() } else { name }
}

/// Whether `c` draws nothing: it is default-ignorable in Unicode, or one of the blank symbols.
pub fn is_invisible(c: char) -> bool {
    matches!(
        u32::from(c),
        0xad | 0x34f | 0x61c | 0x115f | 0x1160 | 0x17b4 | 0x17b5 | 0x180b..=0x180f
            | 0x200b..=0x200f | 0x202a..=0x202e | 0x2060..=0x206f | 0x2800 | 0x3164
            | 0xfe00..=0xfe0f | 0xfeff | 0xffa0 | 0xfff0..=0xfffc | 0x1bca0..=0x1bca3
            | 0x1d159 | 0x1d173..=0x1d17a | 0xe0000..=0xe0fff
    )
}

#[cfg(test)]
mod tests {
    use super::{clean_name, clean_text};

    #[test]
    fn a_name_keeps_every_script_and_emoji() {
        let wales = "🏴\u{e0067}\u{e0062}\u{e0077}\u{e006c}\u{e0073}\u{e007f}";
        for name in ["👩‍🚀", "❤️", wales, "می\u{200c}خواهم", "김철수", "श्री", "葛\u{e0100}"]
        {
            assert_eq!(clean_name(name), name);
        }
    }

    #[test]
    fn a_name_loses_what_draws_nothing() {
        assert_eq!(clean_name("A\u{ad}da\u{200e} \u{3164}"), "Ada");
        for blank in ["\u{3164}", "\u{2800} \u{ffa0}", "\u{200d}\u{fe0f}", "\u{200c} \u{200c}"] {
            assert_eq!(clean_name(blank), "", "{blank:?}");
        }
    }

    #[test]
    fn keeps_any_script_and_markup_as_text() {
        for text in ["山田 太郎", "Zoë", "قائد", "<b>&amp;</b>", "👩‍🚀"] {
            assert_eq!(clean_text(text, 24), text);
        }
    }

    #[test]
    fn removes_what_could_forge_other_text() {
        assert_eq!(clean_text("  a\r\n\tb\u{1b}[31m\u{202e}c \u{200b} ", 24), "a b[31mc");
    }

    #[test]
    fn cuts_by_characters() {
        assert_eq!(clean_text("ééé ééé", 4), "ééé");
    }
}
