//! What this computer keeps for the player. Where it can keep nothing, the game lasts for the run.

mod library;
mod ways_back;
mod writer;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use ic_client::profile::{ImportHistory, SavedMatch, SavedMatches, Settings, generate_name};
use ic_client::screens::Place;
use ic_protocol::{IdentityFile, Secret};

pub(crate) use library::{Item, Library};
use ways_back::WaysBack;
pub(crate) use writer::Writer;

const FOLDER: &str = "iron-curtain";
const MAX_TEXT_BYTES: usize = 1024 * 1024;
const KEY_FILE: &str = "identity.key";
const IMPORTS_FILE: &str = "imports.key";
const SAVED_MATCHES_FILE: &str = "saved-matches.json";
const LINK_PREFIX: &str = "1:";

pub(crate) struct Profile {
    pub(crate) secret: Secret,
    pub(crate) settings: Settings,
    pub(crate) library: Library,
    /// What could not be loaded.
    pub(crate) warnings: Vec<String>,
    /// The identities that imports have replaced.
    pub(crate) imports: ImportHistory,
    pub(crate) ways_back: WaysBack,
    data_dir: PathBuf,
    saved: Option<Settings>,
    /// `None` while a file that could not be read is in the way.
    settings_path: Option<PathBuf>,
}

impl Profile {
    /// From `named_dir`, or else from the platform's usual folders.
    pub(crate) fn load(named_dir: Option<&Path>) -> Self {
        let dir = |usual: Option<PathBuf>| {
            named_dir.map_or_else(|| usual.unwrap_or_default().join(FOLDER), Path::to_owned)
        };
        let (data_dir, config_dir) = (dir(dirs::data_local_dir()), dir(dirs::config_dir()));
        let mut warnings = Vec::new();
        let (key_path, fresh) = (data_dir.join(KEY_FILE), Secret(crate::random()));
        let secret = ic_replay::load_or_create_key(&key_path, fresh).unwrap_or_else(|error| {
            let path = key_path.display();
            warnings.push(format!(
                "Cannot use {path}: {error}. Until then, a restart loses your seat."
            ));
            fresh
        });
        let mut settings_path = Some(config_dir.join("settings.json"));
        let saved = load_settings(&mut settings_path, &mut warnings);
        let mut settings = saved.clone().unwrap_or_default();
        if settings.name.is_empty() {
            settings.name = generate_name(u32::from_le_bytes(crate::random()));
        }
        Self {
            secret,
            settings,
            library: Library::new(data_dir.join("replays")),
            warnings,
            imports: read_imports(&data_dir.join(IMPORTS_FILE)),
            ways_back: WaysBack::load(&data_dir),
            data_dir,
            saved,
            settings_path,
        }
    }

    /// Does nothing unless they have changed.
    pub(crate) fn save_settings(&mut self) -> Result<(), String> {
        let is_changed = self.saved.as_ref() != Some(&self.settings);
        let Some(path) = self.settings_path.as_ref().filter(|_| is_changed) else { return Ok(()) };
        let text = self.saved.insert(self.settings.clone()).to_text();
        write_whole(path, text.as_bytes())
            .map_err(|error| format!("Cannot save the settings in {}: {error}.", path.display()))
    }

    pub(crate) fn identity(&self) -> IdentityFile {
        IdentityFile::new(self.secret, &self.settings.name)
    }

    pub(crate) fn import(&mut self, identity: IdentityFile) -> io::Result<()> {
        let mut imports = self.imports.clone();
        imports.push(self.secret, &self.settings.name);
        self.replace_identity(identity, imports)
    }

    pub(crate) fn undo_import(&mut self) -> io::Result<()> {
        let mut imports = self.imports.clone();
        imports.pop().map_or(Ok(()), |earlier| self.replace_identity(earlier, imports))
    }

    /// Takes up an identity that another window has imported meanwhile, and its name.
    pub(crate) fn follow_other_windows(&mut self) {
        let stored = read_start(&self.data_file(KEY_FILE), MAX_TEXT_BYTES).ok();
        let stored = stored.and_then(|bytes| Secret::from_file(&bytes));
        let Some(secret) = stored.filter(|&secret| secret != self.secret) else { return };
        self.secret = secret;
        self.imports = read_imports(&self.data_file(IMPORTS_FILE));
        let text = self.settings_path.as_ref().and_then(|path| read_text(path).ok());
        if let Some(settings) = text.and_then(|text| Settings::from_text(&text)) {
            self.settings.name = settings.name;
        }
    }

    /// The old key's file is kept beside the new one, since it may be the only copy.
    fn replace_identity(
        &mut self,
        identity: IdentityFile,
        imports: ImportHistory,
    ) -> io::Result<()> {
        let path = self.data_file(KEY_FILE);
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let draft = self.data_file(IMPORTS_FILE).with_extension("new");
        ic_replay::create_private(&draft)?.write_all(imports.to_text().as_bytes())?;
        if path.exists() {
            let name = format!("identity-replaced-{:08x}.key", u32::from_le_bytes(crate::random()));
            fs::rename(&path, path.with_file_name(name))?;
        }
        self.secret = ic_replay::load_or_create_key(&path, identity.secret)?;
        self.settings.name = identity.name;
        self.imports = imports;
        fs::rename(draft, self.data_file(IMPORTS_FILE))
    }

    pub(crate) fn saved_matches(&self) -> SavedMatches {
        let text = read_text(&self.data_file(SAVED_MATCHES_FILE)).unwrap_or_default();
        SavedMatches::from_text(&text).unwrap_or_default()
    }

    /// A disk that fails here fails for the replay too, and the player is told of that.
    pub(crate) fn save_match(&self, saved: SavedMatch) {
        let mut matches = self.saved_matches();
        matches.keep(saved);
        write_whole(&self.data_file(SAVED_MATCHES_FILE), matches.to_text().as_bytes()).ok();
    }

    fn data_file(&self, name: &str) -> PathBuf {
        self.data_dir.join(name)
    }
}

/// A file that does not parse is set aside, since a later release or a person may still read it.
fn load_settings(path: &mut Option<PathBuf>, warnings: &mut Vec<String>) -> Option<Settings> {
    let file = path.clone()?;
    let cause = match read_text(&file).map(|text| Settings::from_text(&text)) {
        Ok(Some(settings)) => return Some(settings),
        Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
        Err(error) => error.to_string(),
        Ok(None) => "it is damaged, or from a later version".into(),
    };
    let names = (0..100).map(|number| file.with_extension(format!("{number}.unreadable")));
    let mut free = names.filter(|name| !name.exists());
    let fate = match free.next().filter(|aside| fs::rename(&file, aside).is_ok()) {
        Some(aside) => format!("It is kept as {}.", aside.display()),
        None => {
            *path = None;
            "Changes will not be saved.".into()
        }
    };
    warnings.push(format!("Cannot read {}: {cause}. {fate}", file.display()));
    None
}

/// One byte over the limit is enough to be told that it is too large.
pub(crate) fn read_start(path: &Path, max_bytes: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(max_bytes as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// UTF-8 or UTF-16, as editors save them.
fn read_text(path: &Path) -> io::Result<String> {
    let bytes = read_start(path, MAX_TEXT_BYTES)?;
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&Vec::from_iter(bytes.as_chunks().0.iter().copied().map(unit))).ok()
    };
    let text = match bytes[..] {
        _ if bytes.len() > MAX_TEXT_BYTES => return Err(io::Error::other("it is too large")),
        [0xff, 0xfe, ..] | [_, 0, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => wide(u16::from_be_bytes),
        _ => str::from_utf8(&bytes).ok().map(str::to_owned),
    };
    let text = text.ok_or(io::Error::other("it is not in UTF-8 or UTF-16"))?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// The file appears whole or not at all.
fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let draft = path.with_extension(format!("{}.new", std::process::id()));
    let written = fs::write(&draft, bytes).and_then(|()| fs::rename(&draft, path));
    written.inspect_err(|_| _ = fs::remove_file(&draft))
}

fn read_imports(path: &Path) -> ImportHistory {
    ImportHistory::from_text(&read_text(path).unwrap_or_default())
}

fn read_link(path: &Path) -> Option<Place> {
    read_text(path).ok()?.trim().strip_prefix(LINK_PREFIX)?.parse().ok()
}

fn write_link(path: &Path, place: &Place) -> io::Result<()> {
    write_whole(path, format!("{LINK_PREFIX}{}\n", place.link()).as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_are_read_however_an_editor_saved_them() {
        let text = "\u{feff}{\r\n  \"version\": 1,\r\n  \"name\": \"Žofie 李\"\r\n}\r\n";
        let wide = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        for bytes in [text.into(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
            let (dir, bytes): (_, Vec<u8>) = (tempfile::tempdir().unwrap(), bytes);
            fs::write(dir.path().join("settings.json"), bytes).unwrap();
            let profile = Profile::load(Some(dir.path()));
            assert_eq!((&*profile.settings.name, profile.warnings.len()), ("Žofie 李", 0));
        }
    }

    #[test]
    fn an_import_reaches_other_windows_and_can_be_undone_after_a_restart() {
        let dir = tempfile::tempdir().unwrap();
        let mut first = Profile::load(Some(dir.path()));
        first.save_settings().unwrap();
        let mut second = Profile::load(Some(dir.path()));
        let (own, imported) = (first.identity(), IdentityFile::new(Secret([5; 32]), "North"));
        first.import(imported.clone()).unwrap();
        first.save_settings().unwrap();
        second.follow_other_windows();
        assert!(second.identity() == imported);
        let mut restarted = Profile::load(Some(dir.path()));
        restarted.undo_import().unwrap();
        restarted.save_settings().unwrap();
        assert!(Profile::load(Some(dir.path())).identity() == own);
    }

    #[test]
    fn files_that_cannot_be_read_are_named_and_kept() {
        let dir = tempfile::tempdir().unwrap();
        fs::write(dir.path().join("settings.json"), r#"{"version": 2}"#).unwrap();
        fs::write(dir.path().join("identity.key"), "not a key").unwrap();
        let mut profile = Profile::load(Some(dir.path()));
        profile.save_settings().unwrap();
        assert!(
            profile.warnings[0].contains("identity.key") && profile.warnings[1].contains("later")
        );
        let read = |name| fs::read_to_string(dir.path().join(name)).unwrap();
        assert_eq!(
            [read("settings.0.unreadable"), read("identity.key")],
            [r#"{"version": 2}"#, "not a key"]
        );
        assert_eq!(Profile::load(Some(dir.path())).settings, profile.settings);
    }
}
