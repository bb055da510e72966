//! The chat wheel's phrases and questions, which each player reads in their own language.

use serde::{Deserialize, Serialize};

/// A language for the phrases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "each is named after its language")]
#[non_exhaustive]
pub enum Language {
    /// The system's, or failing that English.
    #[default]
    Automatic,
    English,
    German,
    Russian,
    Chinese,
}

const PHRASES: [(u8, [&str; 4]); 13] = [
    (1, ["Attack!", "Angriff!", "В атаку!", "进攻！"]),
    (2, ["Help me", "Hilf mir", "Помогите", "支援我"]),
    (3, ["Fall back", "Rückzug", "Отступаем", "撤退"]),
    (4, ["On my way", "Bin unterwegs", "Уже иду", "我马上到"]),
    (5, ["Wait for me", "Warte auf mich", "Подождите меня", "等我一下"]),
    (6, ["Well played", "Gut gespielt", "Отлично сыграно", "打得好"]),
    (7, ["Thanks", "Danke", "Спасибо", "谢谢"]),
    (10, ["Attack now?", "Jetzt angreifen?", "Атакуем сейчас?", "现在进攻？"]),
    (11, ["Should we expand?", "Sollen wir expandieren?", "Расширяемся?", "要扩张吗？"]),
    (12, ["Go all-in?", "Alles riskieren?", "Ва-банк?", "全力出击？"]),
    (13, ["Hold position?", "Position halten?", "Удерживать позицию?", "坚守阵地？"]),
    (14, ["Ready for push?", "Bereit zum Angriff?", "Готовы к атаке?", "准备好进攻了吗？"]),
    (15, ["Switch targets?", "Ziel wechseln?", "Сменить цель?", "更换目标？"]),
];

impl Language {
    /// Every choice.
    pub const ALL: [Self; 5] =
        [Self::Automatic, Self::English, Self::German, Self::Russian, Self::Chinese];

    /// Its name for itself.
    pub fn name(self) -> &'static str {
        ["Automatic", "English", "Deutsch", "Русский", "中文"][self as usize]
    }

    /// What `/set language` calls it.
    pub(crate) fn code(self) -> &'static str {
        ["auto", "en", "de", "ru", "zh"][self as usize]
    }

    /// The language to use on a system whose locale is such as `de-AT`.
    pub(crate) fn on_system(self, locale: &str) -> Self {
        let code = locale.split(['-', '_', '.']).next().unwrap_or_default();
        let system = Self::ALL.into_iter().find(|it| it.code().eq_ignore_ascii_case(code));
        system.filter(|_| self == Self::Automatic).unwrap_or(self)
    }

    pub(crate) fn phrase(self, id: u8) -> &'static str {
        let texts = PHRASES.iter().find(|(known, _)| *known == id);
        texts.map_or("…", |(_, texts)| texts[(self as usize).saturating_sub(1)])
    }
}
