//! Deletes the oldest replays and desync reports, so that they never fill a disk.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::{Running, list, replay_path};

const SWEEP_INTERVAL: Duration = Duration::from_secs(60);
const FOLDERS: [(&str, &str); 2] = [("replays", "icrep"), ("desyncs", "json")];

#[derive(Clone, Copy)]
pub(crate) struct Retention {
    pub(crate) max_bytes: u64,
    pub(crate) max_age: Option<Duration>,
}

impl Retention {
    /// Sweeps now and every minute, until nothing else holds `running`.
    pub(super) fn keep(self, dir: &Path, running: &Running) {
        while running.is_shared() {
            self.sweep(dir, running);
            std::thread::sleep(SWEEP_INTERVAL);
        }
    }

    fn sweep(self, dir: &Path, running: &Running) {
        let mut files = files(dir);
        files.sort();
        let (mut bytes, mut deleted) = (files.iter().map(|(_, bytes, _)| bytes).sum::<u64>(), 0);
        let spared: Vec<_> =
            running.lock().iter().map(|&match_id| replay_path(dir, match_id)).collect();
        for (modified, file_bytes, path) in files {
            let is_old =
                self.max_age.is_some_and(|most| modified.elapsed().is_ok_and(|age| age > most));
            if !is_old && bytes <= self.max_bytes {
                break;
            }
            match (!spared.contains(&path)).then(|| fs::remove_file(&path)) {
                Some(Ok(())) => (bytes, deleted) = (bytes - file_bytes, deleted + 1),
                Some(Err(error)) => {
                    tracing::warn!(path = %path.display(), %error, "cannot delete an old file")
                }
                None => {}
            }
        }
        if deleted > 0 {
            tracing::info!(deleted, bytes_left = bytes, "old replays deleted");
        }
    }
}

/// Only those that a server names so. A replay that an operator has renamed stays.
fn files(dir: &Path) -> Vec<(SystemTime, u64, PathBuf)> {
    let mut files = Vec::new();
    for (folder, extension) in FOLDERS {
        for path in list(&dir.join(folder)) {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let is_own = name.rsplit_once('.').is_some_and(|(stem, end)| {
                end == extension
                    && (stem.parse::<ic_protocol::MatchId>().is_ok()
                        || stem.starts_with("desync_report_"))
            });
            if let Ok(facts) = fs::symlink_metadata(&path)
                && let (true, Ok(modified)) = (is_own, facts.modified())
            {
                files.push((modified, facts.len(), path));
            }
        }
    }
    files
}

#[cfg(test)]
mod tests {
    use ic_protocol::MatchId;

    use super::*;

    #[test]
    fn the_oldest_go_first_but_never_a_running_or_a_renamed_one() {
        let (dir, day) = (tempfile::tempdir().unwrap(), Duration::from_secs(86_400));
        fs::create_dir(dir.path().join("replays")).unwrap();
        let mut paths =
            Vec::from_iter((0..5).map(|days| replay_path(dir.path(), MatchId([days; 16]))));
        paths.push(dir.path().join("replays/final.icrep"));
        for (days, path) in (0..).zip(&paths) {
            let file = fs::File::create(path).unwrap();
            file.set_len(100)
                .and_then(|()| file.set_modified(SystemTime::now() - day * days))
                .unwrap();
        }
        let running = Running::default();
        running.lock().insert(MatchId([4; 16]));
        let left_by = |max_bytes, max_age| {
            Retention { max_bytes, max_age }.sweep(dir.path(), &running);
            Vec::from_iter((0..6).filter(|&days| paths[days].exists()))
        };
        assert_eq!(left_by(400, None), [0, 1, 2, 4, 5]);
        assert_eq!(left_by(400, Some(day / 2)), [0, 4, 5]);
    }
}
