//! Type: the system's own face, as the page has it, and text in any script.

use std::sync::Arc;

use eframe::egui::text::LayoutJob;
use eframe::egui::{
    Align2, Color32, FontData, FontDefinitions, FontFamily, FontId, Label, Painter, Pos2, Rect,
    Response, TextFormat, Ui,
};
use fontique::{
    Attributes, Collection, CollectionOptions, FontWeight, GenericFamily, QueryStatus, SourceCache,
};
use unicode_bidi::ParagraphBidiInfo;

use super::{FAINT, TEXT};

const BOLD: &str = "bold";

pub(crate) const HEADING: Ink = BODY.sized(21.0).bold();
pub(crate) const BODY: Ink = Ink { size_px: 15.0, colour: TEXT, is_bold: false };
pub(crate) const SMALL: Ink = BODY.sized(13.0);
pub(crate) const NOTE: Ink = BODY.sized(12.5).coloured(FAINT);

/// How some text looks.
#[derive(Clone, Copy)]
pub(crate) struct Ink {
    size_px: f32,
    pub(crate) colour: Color32,
    is_bold: bool,
}

impl Ink {
    pub(crate) const fn sized(self, size_px: f32) -> Self {
        Self { size_px, ..self }
    }

    pub(crate) const fn coloured(self, colour: Color32) -> Self {
        Self { colour, ..self }
    }

    pub(crate) const fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    pub(crate) fn job(self, text: &str) -> LayoutJob {
        let mut job = LayoutJob::default();
        self.append(&mut job, text);
        job
    }

    /// Each piece of text is ordered on its own, so that none can reorder its neighbours.
    pub(crate) fn append(self, job: &mut LayoutJob, text: &str) {
        let family =
            if self.is_bold { FontFamily::Name(BOLD.into()) } else { FontFamily::Proportional };
        let format = TextFormat::simple(FontId::new(self.size_px, family), self.colour);
        for piece in visual_order(text) {
            // Any space at all keeps it from being shaped together with the piece before.
            job.append(piece, f32::EPSILON, format.clone());
        }
    }

    pub(crate) fn label(self, ui: &mut Ui, text: &str) -> Response {
        let mut job = self.job(text);
        job.halign = ui.layout().horizontal_placement();
        // A justified layout would spread the words out.
        ui.with_layout(ui.layout().with_cross_justify(false), |ui| ui.add(Label::new(job).wrap()))
            .inner
    }

    /// On one line, cut short if it has to be.
    pub(crate) fn line(self, ui: &mut Ui, text: &str) -> Response {
        ui.add(Label::new(self.job(text)).truncate())
    }

    pub(crate) fn width(self, painter: &Painter, text: &str) -> f32 {
        painter.layout_job(self.job(text)).size().x
    }

    pub(crate) fn paint(self, painter: &Painter, at: Pos2, anchor: Align2, text: &str) -> Rect {
        let galley = painter.layout_job(self.job(text));
        let rect = anchor.anchor_size(at, galley.size());
        painter.galley(rect.min, galley, self.colour);
        rect
    }
}

/// egui shapes each piece in its own direction, and lays the pieces out from left to right.
fn visual_order(text: &str) -> Vec<&str> {
    let info = (!text.is_ascii()).then(|| ParagraphBidiInfo::new(text, None));
    let Some(info) = info.filter(ParagraphBidiInfo::has_rtl) else { return vec![text] };
    let (levels, runs) = info.visual_runs(0..text.len());
    let mut pieces = Vec::new();
    for run in runs {
        match levels[run.start].is_rtl() {
            true => pieces.extend(text[run].rsplit(' ').flat_map(|word| [" ", word]).skip(1)),
            false => pieces.push(&text[run]),
        }
    }
    pieces
}

/// Other scripts come from the system's fonts as they are met.
pub(super) fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    let (mut system, mut cache) =
        (Collection::new(CollectionOptions::default()), SourceCache::default());
    let faces = [
        (FontFamily::Proportional, "regular", FontWeight::NORMAL),
        (FontFamily::Name(BOLD.into()), BOLD, FontWeight::BOLD),
    ];
    for (family, name, weight) in faces {
        let mut names = fallbacks.clone();
        let mut query = system.query(&mut cache);
        query.set_families([GenericFamily::SystemUi, GenericFamily::SansSerif]);
        query.set_attributes(Attributes { weight, ..Attributes::default() });
        query.matches_with(|font| {
            let data = FontData::from_blob(font.blob.clone().into_raw_parts().0, font.index);
            fonts.font_data.insert(name.into(), Arc::new(data));
            names.insert(0, name.into());
            QueryStatus::Stop
        });
        fonts.families.insert(family, names);
    }
    fonts
}

#[cfg(test)]
mod tests {
    use super::visual_order;

    #[test]
    fn words_that_read_from_the_right_are_laid_out_from_the_right() {
        assert_eq!(visual_order("Žofie 李"), ["Žofie 李"]);
        assert_eq!(visual_order("Ann: אב גד"), ["Ann: ", "גד", " ", "אב"]);
    }
}
