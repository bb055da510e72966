//! Tidies what players type before anybody else sees it.

/// `text` on one line, trimmed and cut to `max_chars`.
///
/// Every script is welcome. What goes are control characters, which could forge log lines, and
/// direction overrides, which could reorder the text around this one.
pub fn clean_text(text: &str, max_chars: usize) -> String {
    let is_override = |c: char| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_invisible = |c: char| matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}');
    let kept: String = text
        .chars()
        .filter(|&c| c.is_whitespace() || !(c.is_control() || is_override(c) || is_invisible(c)))
        .collect();
    let words = kept.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    let line: String = words.skip(1).take(max_chars).collect();
    line.trim_end().to_owned()
}

#[cfg(test)]
mod tests {
    use super::clean_text;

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
