//! Paths for a valuation that is written into another folder. They are worked out as text, so that Windows' drives and
//! shares can be tested on any system.

use std::fs;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
enum System {
    Unix,
    Windows,
}

const HOST: System = if cfg!(windows) { System::Windows } else { System::Unix };

/// An absolute path.
#[derive(Clone)]
struct Parts {
    /// `/`, `C:/` or `//server/share/`.
    root: String,
    names: Vec<String>,
}

impl System {
    fn parts(self, path: &str) -> Parts {
        let path = match self {
            Self::Unix => path.to_string(),
            // These prefixes say only that the rest is to be taken as it stands.
            Self::Windows => path.replace('\\', "/").replacen("//?/UNC/", "//", 1).replacen("//?/", "", 1),
        };
        let mut names = path.split('/').filter(|name| !["", "."].contains(name)).map(String::from);
        let mut take = |count| names.by_ref().take(count).map(|name| name + "/").collect::<String>();
        let root = match self {
            Self::Unix => "/".into(),
            Self::Windows if path.starts_with("//") => format!("//{}", take(2)),
            Self::Windows => take(1),
        };
        Parts { root, names: names.collect() }
    }

    fn native(self, parts: &Parts) -> String {
        if self == Self::Windows { parts.whole().replace('/', "\\") } else { parts.whole() }
    }

    /// `real` follows the links of a path that exists. It is never asked about a bare drive, which is not the drive's
    /// root but its current folder.
    fn resolved(self, absolute: &str, real: impl Fn(&str) -> Option<String>) -> String {
        let follow = |parts: Parts| real(&self.native(&parts)).map_or(parts, |found| self.parts(&found));
        let Parts { root, names } = self.parts(absolute);
        let mut parts = follow(Parts { root, names: Vec::new() });
        for name in names {
            match name.as_str() {
                ".." => drop(parts.names.pop()),
                _ => parts.names.push(name),
            }
            parts = follow(parts);
        }
        self.native(&parts)
    }

    fn relative(self, from: &str, to: &str) -> String {
        let (from, to) = (self.parts(from), self.parts(to));
        let is_same = |one: &String, other: &String| {
            one == other || self == Self::Windows && one.to_lowercase() == other.to_lowercase()
        };
        if !is_same(&from.root, &to.root) {
            return to.whole();
        }
        let shared = from.names.iter().zip(&to.names).take_while(|(one, other)| is_same(one, other)).count();
        let names: Vec<&str> =
            from.names[shared..].iter().map(|_| "..").chain(to.names[shared..].iter().map(String::as_str)).collect();
        if names.is_empty() { ".".into() } else { names.join("/") }
    }
}

impl Parts {
    fn whole(&self) -> String {
        format!("{}{}", self.root, self.names.join("/"))
    }
}

/// The path from the root, through any links and mapped drives, whether or not all of it exists yet.
pub fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or(path.into());
    let real = |path: &str| fs::canonicalize(path).ok()?.into_os_string().into_string().ok();
    absolute.to_str().map(|text| HOST.resolved(text, real).into()).unwrap_or(absolute)
}

/// With forward slashes, which every system reads. Between two drives or shares there is only the whole path.
pub fn relative(from: &Path, to: &Path) -> String {
    HOST.relative(&from.to_string_lossy(), &to.to_string_lossy())
}

#[cfg(test)]
mod tests {
    use super::System::{Unix, Windows};

    /// As Windows answers, with `H:` mapped to a folder on a share and only `2025` in it.
    fn real(path: &str) -> Option<String> {
        let within = path.strip_prefix(r"H:\").or(path.strip_prefix(r"\\server\share\team\"));
        match (within, path) {
            (Some(rest @ ("" | "2025")), _) => Some(format!(r"\\?\UNC\server\share\team\{rest}")),
            (_, r"C:\" | r"C:\Work") => Some(format!(r"\\?\{path}")),
            _ => None,
        }
    }

    #[test]
    fn a_mapped_drive_leads_to_its_own_folder_and_not_to_the_root_of_the_share() {
        assert_eq!(Windows.resolved(r"H:\2026", real), r"\\server\share\team\2026");
        assert_eq!(Windows.resolved(r"H:\2025\..\2026\Q1", real), r"\\server\share\team\2026\Q1");
        assert_eq!(Windows.resolved(r"C:\Work\new", real), r"C:\Work\new");
        assert_eq!(Windows.resolved(r"\\server\share\..\x", real), r"\\server\share\x");
    }

    #[test]
    fn the_way_to_another_drive_or_share_is_its_whole_path() {
        for (from, to, way) in [
            (r"C:\Work\2026", r"\\?\UNC\server\share\team\2025", "//server/share/team/2025"),
            (r"\\server\share\2026", r"\\?\C:\Work\2025", "C:/Work/2025"),
            (r"\\server\one\2026", r"\\server\other\2025", "//server/other/2025"),
            (r"\\?\UNC\SERVER\share\Team\2026", r"\\server\share\team\2025", "../2025"),
            (r"c:\work", r"C:\Work", "."),
        ] {
            assert_eq!(Windows.relative(from, to), way);
            assert_eq!(crate::basis::path::is_absolute(way), !way.starts_with('.'));
        }
    }

    #[test]
    fn elsewhere_case_and_backslashes_are_part_of_a_name() {
        assert_eq!(Unix.relative("/a/Team/2026", r"/a/team/x\y"), r"../../team/x\y");
        let link = |path: &str| (path == "/a/link").then(|| "/b/c".to_string());
        assert_eq!(Unix.resolved("/a/link/../d", link), "/b/d");
    }
}
