//! The file that holds the key which a server or a computer signs its replays with.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::Path;

use ic_protocol::Secret;
use ic_protocol::limits::MAX_KEY_FILE_BYTES;

/// Makes a file that only its owner can read, emptying any that is there.
///
/// # Errors
/// When the system refuses.
pub fn create_private(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create(true).truncate(true).open(path)
}

/// The key in the file at `path`. If there is no such file, it is made and given `fresh`.
///
/// # Errors
/// When the file cannot be read or made. One that holds no key is left as it is.
pub fn load_or_create_key(path: &Path, fresh: Secret) -> io::Result<Secret> {
    if !path.try_exists()? {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        // The key appears whole or not at all, and of two programs that race, one key wins.
        let draft = path.with_extension(format!("{}.new", std::process::id()));
        let mut file = create_private(&draft)?;
        let written = writeln!(file, "{}", fresh.to_text()).and_then(|()| file.sync_all());
        let placed = written.and_then(|()| match fs::hard_link(&draft, path) {
            Err(_) if !path.exists() => fs::rename(&draft, path),
            _ => Ok(()),
        });
        fs::remove_file(&draft).ok();
        placed?;
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_KEY_FILE_BYTES as u64).read_to_end(&mut bytes)?;
    let secret = Secret::from_file(&bytes);
    let reason =
        "it does not hold a key. Put the right file back, or move it away to get a new key";
    secret.ok_or(io::Error::new(io::ErrorKind::InvalidData, reason))
}
