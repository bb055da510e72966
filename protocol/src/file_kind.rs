//! Recognises the files that people open by mistake, so that a refusal can say what they are.

/// Where each mark lies in its file, the mark, and what such a file is.
const SIGNATURES: [(usize, &[u8], &str); 17] = [
    (0, b"PK\x03\x04", "a zip archive"),
    (0, b"PK\x05\x06", "a zip archive"),
    (0, b"\x1f\x8b", "a gzip archive"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive"),
    (0, b"Rar!\x1a", "a RAR archive"),
    (0, b"\x89PNG", "a PNG picture"),
    (0, b"\xff\xd8\xff", "a JPEG picture"),
    (0, b"GIF8", "a GIF picture"),
    (8, b"WEBP", "a WebP picture"),
    (4, b"ftyp", "a photo or a video"),
    (0, b"%PDF", "a PDF document"),
    (0, b"{\\rtf", "a rich text document"),
    (0, b"\xd0\xcf\x11\xe0", "an Office document"),
    (0, b"SQLite format", "a database"),
    (0, b"ICREP", "an Iron Curtain replay"),
    (0, b"iron-curtain-map", "an Iron Curtain map"),
    (0, b"iron-curtain-identity", "an Iron Curtain identity"),
];

/// What the file that begins with `bytes` is, such as "a zip archive", if it is of a well-known kind.
pub fn file_kind(bytes: &[u8]) -> Option<&'static str> {
    // Two letters alone could begin a text, which has no zeros after them.
    if bytes.starts_with(b"BM") && bytes.get(6..10) == Some(&[0; 4]) {
        return Some("a BMP picture");
    }
    let has = |offset: usize, mark| bytes.get(offset..).is_some_and(|rest| rest.starts_with(mark));
    SIGNATURES.iter().find(|&&(offset, mark, _)| has(offset, mark)).map(|&(.., kind)| kind)
}
