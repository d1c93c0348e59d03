use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

pub const GAME: &str = "[Event \"A\"]\n\n1. e4 e5 2. Nf3 *\n\n";
pub const BAD_GAME: &str = "[Event \"B\"]\n\n1. e4 e5 2. Ke3 *\n\n";

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn sample() -> Vec<u8> {
    fs::read(repository().join("data/sample.pgn")).unwrap()
}

/// A scratch folder to run the command in.
pub struct Dir(tempfile::TempDir);

#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Dir {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let dir = Self::new();
        dir.write(name, bytes);
        dir
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The paths of all files under a folder, hidden ones too.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let root = self.path(folder);
        let entries =
            walkdir::WalkDir::new(&root).sort_by_file_name().into_iter().map(Result::unwrap);
        let name =
            |path: &Path| path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        entries
            .filter(|entry| !entry.file_type().is_dir())
            .map(|entry| name(entry.path()))
            .collect()
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pgn-replay"));
        command.args(args).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `args` are split at spaces.
    pub fn run(&self, args: &str) -> Run {
        self.pipe(&args.split_whitespace().collect::<Vec<_>>(), b"")
    }

    pub fn pipe(&self, args: &[&str], input: &[u8]) -> Run {
        let mut child = self.command(args).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

/// Runs the command on one input, named `in.pgn`.
pub fn run(args: &str, input: impl AsRef<[u8]>) -> Run {
    Dir::with("in.pgn", input).run(&format!("{args} in.pgn"))
}

/// The rows of a run that must have no fault, with a space between them.
#[track_caller]
pub fn rows(args: &str, input: impl AsRef<[u8]>) -> String {
    rows_with(args, &[], input)
}

/// As [`rows`], with the arguments of [`run_with`].
#[track_caller]
pub fn rows_with(args: &str, more: &[&str], input: impl AsRef<[u8]>) -> String {
    let run = run_with(args, &[more, &["--no-header"]].concat(), input);
    run.clean().lines().collect::<Vec<_>>().join(" ")
}

/// As [`run`], for arguments that hold spaces. `args` are split at spaces, and each of `more` is whole.
pub fn run_with(args: &str, more: &[&str], input: impl AsRef<[u8]>) -> Run {
    let args: Vec<_> =
        args.split_whitespace().chain(more.iter().copied()).chain(["in.pgn", "-q"]).collect();
    Dir::with("in.pgn", input).pipe(&args, b"")
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    /// For runs with `-q`.
    #[track_caller]
    pub fn clean(self) -> String {
        assert_eq!(self.err, "");
        self.ok()
    }

    #[track_caller]
    pub fn exits(self, status: i32, saying: &str) -> String {
        assert!(self.err.contains(saying), "{saying:?} is not in {:?}", self.err);
        assert_eq!(self.status, status, "{}", self.err);
        self.out
    }
}
