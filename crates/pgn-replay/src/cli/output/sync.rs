//! Syncs a file to its disk, as far as the file system can.

use std::fs::File;
use std::io;

/// The errors with which a file system says that it has no such operation.
#[cfg(unix)]
const UNSUPPORTED: &[i32] =
    &[libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOSYS, libc::EINVAL, libc::ENOTTY];
/// These are `ERROR_INVALID_FUNCTION` and `ERROR_NOT_SUPPORTED`.
#[cfg(windows)]
const UNSUPPORTED: &[i32] = &[1, 50];

/// Fails only if data may have been lost, as on a full disk, and not if the file can't be synced.
pub fn sync(file: &File) -> io::Result<()> {
    let synced = file.sync_data();
    // On macOS the standard library asks for `F_FULLFSYNC`, which SMB shares refuse. They do take a
    // plain `fsync`, and may not report a failed write until then.
    #[cfg(unix)]
    let synced =
        if is_unsupported(&synced) { rustix::fs::fsync(file).map_err(Into::into) } else { synced };
    if is_unsupported(&synced) { Ok(()) } else { synced }
}

fn is_unsupported(synced: &io::Result<()>) -> bool {
    let code = synced.as_ref().err().and_then(io::Error::raw_os_error);
    code.is_some_and(|code| UNSUPPORTED.contains(&code))
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::fd::OwnedFd;

    use super::*;

    #[test]
    fn a_file_that_can_not_be_synced_is_no_error_but_lost_data_is() {
        let (_reader, writer) = io::pipe().unwrap();
        let pipe = File::from(OwnedFd::from(writer));
        assert!(pipe.sync_data().is_err() && sync(&pipe).is_ok());
        for code in [libc::EIO, libc::ENOSPC, libc::EDQUOT, libc::EROFS, libc::ESTALE] {
            assert!(!is_unsupported(&Err(io::Error::from_raw_os_error(code))), "{code}");
        }
    }
}
