use crate::{complaint, ic, printed};

#[test]
fn a_printed_map_checks_and_a_broken_one_names_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my map.txt");
    let name = path.to_str().unwrap();
    assert!(complaint(&["map", "check", name]).contains("cannot read"));

    let text = printed(ic(&["map", "print", "generated:3", "--players", "5"]).output().unwrap());
    std::fs::write(&path, &text).unwrap();
    assert!(printed(ic(&["map", "check", name]).output().unwrap()).contains("5 players"));

    let mut lines: Vec<_> = text.lines().collect();
    lines[19] = "?";
    std::fs::write(&path, lines.join("\n")).unwrap();
    assert!(complaint(&["map", "check", name]).to_lowercase().contains("line 20"));
}
