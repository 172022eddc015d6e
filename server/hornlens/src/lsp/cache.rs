//! Files that the server writes for the editor to open: the pages of the codes, and pictures.

use std::io::Write;
use std::path::PathBuf;
use std::{env, fs, io};

use tower_lsp_server::ls_types::Uri;

fn folder() -> Option<PathBuf> {
    let configured = env::var_os("XDG_CACHE_HOME").or_else(|| env::var_os("LOCALAPPDATA")).map(PathBuf::from);
    Some(configured.or_else(|| Some(env::home_dir()?.join(".cache")))?.join("hornlens"))
}

/// Stores `contents` in the user's cache folder under a name made safe for any file system.
pub(super) fn store(stem: &str, extension: &str, contents: &str) -> io::Result<Uri> {
    let folder = folder().ok_or_else(|| io::Error::other("there is no home folder"))?;
    let stem: String = stem.chars().take(80).map(|c| if c.is_alphanumeric() || c == '_' { c } else { '-' }).collect();
    let path = folder.join(format!("{stem}.{extension}"));
    if fs::read(&path).ok().as_deref() != Some(contents.as_bytes()) {
        fs::create_dir_all(&folder)?;
        let mut file = tempfile::NamedTempFile::new_in(&folder)?;
        file.write_all(contents.as_bytes())?;
        file.persist(&path)?;
    }
    Uri::from_file_path(&path).ok_or_else(|| io::Error::other("the cache folder has no absolute path"))
}
