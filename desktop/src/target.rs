//! What a player passes on the command line.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use ic_client::screens::{BadLink, Place};

#[derive(Debug, PartialEq)]
pub(crate) enum Target {
    Place(Place),
    File(PathBuf),
}

impl Target {
    pub(crate) fn parse(argument: &OsStr) -> Result<Self, BadLink> {
        let (path, text) = (Path::new(argument), argument.to_string_lossy());
        let is_replay = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("icrep"));
        match path.is_file() || is_replay && !text.contains("://") {
            true => Ok(Self::File(path.into())),
            false => text.parse().map(Self::Place),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_are_told_from_links() {
        assert_eq!(Target::parse("A.ICREP".as_ref()), Ok(Target::File("A.ICREP".into())));
        assert!(matches!(Target::parse("den:9000".as_ref()), Ok(Target::Place(_))));
    }
}
