//! Files in and out. Dialogs and disks are waited for on other threads.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use ic_client::profile::IdentityImport;
use ic_client::replays::file_name;
use ic_client::screens::help::IDENTITY_FILE;
use ic_client::session::Command;
use ic_protocol::MatchId;
use ic_protocol::limits::{MAX_KEY_FILE_BYTES, MAX_MAP_FILE_BYTES};
use rfd::FileDialog;

use crate::app::{App, Dialog, Screen};
use crate::network::ladder_entry;
use crate::storage::{Library, read_start};

/// A dialog that fails to open looks like one that was cancelled, only sooner.
const QUICKEST_CANCEL: Duration = Duration::from_millis(300);
const NO_DIALOG: &str = "This system has no file dialog; installing zenity gives it one. To open a \
                         file, you can also drop it on this window.";

impl App {
    /// What waits until earlier visits have written their replays, and then gives the library.
    pub(super) fn settled_library(&mut self) -> impl FnOnce() -> Library + use<> {
        let (closing, library) = (std::mem::take(&mut self.closing), self.profile.library.clone());
        move || {
            closing.into_iter().for_each(|thread| _ = thread.join());
            library
        }
    }

    pub(crate) fn go_to_library(&mut self) {
        self.leave(false);
        self.screen = Screen::Library;
        let library = self.settled_library();
        self.in_background(
            move || library().list(),
            |app, items| {
                app.forms.replays = Some(items);
                let library = app.profile.library.clone();
                let fetch = move || library.fetch_expected().then(|| library.list());
                app.in_background(fetch, |app, items| {
                    app.forms.replays = items.or(app.forms.replays.take())
                });
            },
        );
    }

    pub(crate) fn pick_replay(&mut self) {
        self.ask_for_path(
            || FileDialog::new().add_filter("Replays", &["icrep"]).pick_file(),
            Self::open_file,
        );
    }

    pub(crate) fn pick_map(&mut self) {
        self.ask_for_path(|| FileDialog::new().pick_file(), |app, path| app.load_map(path));
    }

    pub(crate) fn pick_identity(&mut self) {
        self.ask_for_path(|| FileDialog::new().pick_file(), |app, path| app.load_identity(path));
    }

    /// Finds out whose it is, and then asks the player.
    pub(crate) fn load_identity(&self, path: PathBuf) {
        let (own, server) = (self.profile.identity(), self.profile.settings.server.parse().ok());
        let read = move || {
            let bytes = read_start(&path, MAX_KEY_FILE_BYTES);
            let bytes = bytes.map_err(|error| format!("That file could not be read: {error}."))?;
            let mut import = IdentityImport::read(&bytes, own)?;
            if let Some(server) = server {
                import.take_answers(import.routes().map(|route| ladder_entry(&server, &route)));
            }
            Ok(import)
        };
        self.in_background(read, |app, import: Result<_, String>| match import {
            Ok(import) => {
                app.forms.import = Some(import);
                app.dialog = Some(Dialog::Import);
            }
            Err(reason) => app.forms.identity_news = Some(reason),
        });
    }

    pub(crate) fn export_identity(&mut self) {
        let text = self.profile.identity().to_text();
        self.save_as(IDENTITY_FILE.into(), || Ok(text.into()));
    }

    pub(crate) fn load_map(&self, path: PathBuf) {
        self.in_background(
            move || read_start(&path, MAX_MAP_FILE_BYTES),
            |app, read| match read {
                Ok(bytes) => app.visit.command(Command::ChooseMapFile(bytes)),
                Err(error) => app.reject(format!("That file could not be read: {error}.")),
            },
        );
    }

    /// Asks where to save a copy of a replay.
    pub(crate) fn save_replay(&mut self, id: MatchId) {
        let library = self.profile.library.clone();
        let server = self.visit.place.as_ref().and_then(|place| place.server.clone());
        self.save_as(file_name(id), move || library.obtain(id, server.as_ref()));
    }

    pub(crate) fn save_as(
        &mut self,
        name: String,
        read: impl FnOnce() -> Result<Vec<u8>, String> + Send + 'static,
    ) {
        let write = |path: PathBuf| {
            std::fs::write(&path, read()?)
                .map_err(|error| format!("Cannot write {}: {error}.", path.display()))
        };
        self.ask_for_path(
            || FileDialog::new().set_file_name(name).save_file(),
            |app, path| {
                app.in_background(
                    || write(path),
                    |app, saved| saved.unwrap_or_else(|reason| app.reject(reason)),
                );
            },
        );
    }

    /// One dialog at a time.
    fn ask_for_path(
        &mut self,
        ask: impl FnOnce() -> Option<PathBuf> + Send + 'static,
        then: impl FnOnce(&mut Self, PathBuf) + Send + 'static,
    ) {
        if std::mem::replace(&mut self.visit.is_asking_for_path, true) {
            return;
        }
        let asked = Instant::now();
        self.in_background(
            move || (ask(), asked.elapsed()),
            |app, answer| {
                app.visit.is_asking_for_path = false;
                match answer {
                    (Some(path), _) => then(app, path),
                    (None, took) if took < QUICKEST_CANCEL => app.reject(NO_DIALOG.into()),
                    (None, _) => {}
                }
            },
        );
    }
}
