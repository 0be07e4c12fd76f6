//! The files of a valuation, as one list of sheets that are read when they are asked for.

use std::path::Path;
use std::sync::Arc;

use super::content::{Content, whole_lines};
use super::disk::Location;
use super::encoding::Legacy;
use super::grid::Grid;
use super::vocabulary::is_model_points;
use super::workbook::{self, Workbook};
use super::{delimited, eiopa, limits};
use crate::basis::manifest::is_litter;
use crate::basis::name;
use crate::basis::problem::{Fault, Place, Problems, SheetName};

/// A name and its bytes.
type File = (String, Arc<[u8]>);

pub struct Files {
    pub valuation: Location,
    /// The encoding of its text files.
    pub legacy: Legacy,
    own: Vec<Own>,
    workbooks: Vec<Workbook>,
    sheets: Vec<Listed>,
}

struct Own {
    file: Location,
    start: Vec<u8>,
    content: Content,
}

struct Listed {
    name: Arc<SheetName>,
    source: Source,
    is_read: bool,
}

enum Source {
    /// An index into the valuation's own files.
    Text(usize),
    Workbook(usize),
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn is_delimited(extension: &str) -> bool {
    ["csv", "tsv"].contains(&extension)
}

pub fn is_workbook(path: &Path) -> bool {
    workbook::EXTENSIONS.contains(&extension(path).as_str())
}

pub fn unopened(error: std::io::Error) -> Fault {
    let is_too_large = error.kind() == std::io::ErrorKind::FileTooLarge;
    let help = if is_too_large { "split it, or remove what is not needed" } else { "check that it can be read" };
    Fault::new(format!("this cannot be opened: {error}"), help)
}

/// A folder's workbooks and CSV files, in order of name, without lock files and hidden files.
pub fn list(folder: &Location) -> std::io::Result<Vec<Location>> {
    let mut files = folder.list()?;
    files.retain(|file| {
        let is_data = is_delimited(&extension(file.path())) || is_workbook(file.path());
        is_data && !file.is_folder() && !file.name().starts_with("~$") && !file.name().starts_with('.')
    });
    Ok(files)
}

/// Whether a file that is named as our model points is Prophet's, which are not read as a sheet.
pub fn holds_prophet_points(file: &Location) -> bool {
    is_model_points(&file.name()) && file.start().is_ok_and(|start| Content::of(&start) == Content::Prophet)
}

impl Files {
    /// `None` if any file cannot be opened, since every sheet in it would then be reported as missing.
    pub fn open(valuation: &Location, problems: &mut Problems) -> Option<Self> {
        let place = Place::file(valuation.path());
        let help = "name a workbook, or a folder of workbooks and CSV files; `embedval init` makes one";
        let listed =
            if valuation.is_folder() { list(valuation) } else { valuation.real().map(|_| vec![valuation.clone()]) };
        let paths = listed.map_err(|error| Fault::new(format!("this cannot be opened: {error}"), help));
        let paths = problems.accept(paths, || place.clone())?;
        if paths.is_empty() {
            problems.error(&place, "the folder has no workbook or CSV file", help);
        }
        let mut own = Vec::new();
        for file in paths.into_iter().filter(|file| !holds_prophet_points(file)) {
            let start = problems.accept(file.start().map_err(unopened), || Place::File(file.name()));
            own.extend(start.map(|start| Own { content: Content::of(&start), start, file }));
        }
        let legacy =
            Legacy::of(own.iter().filter(|own| own.content == Content::Text).map(|own| whole_lines(&own.start)));
        let mut files = Self { valuation: valuation.clone(), legacy, own, workbooks: Vec::new(), sheets: Vec::new() };
        for index in 0..files.own.len() {
            problems.accept(files.add(index), || Place::File(files.own[index].file.name()));
        }
        (!problems.has_errors()).then_some(files)
    }

    fn add(&mut self, index: usize) -> Result<(), Fault> {
        let Own { file, start, content } = &self.own[index];
        let (path, stem) = (file.path(), file.path().file_stem().unwrap_or_default().to_string_lossy());
        let mut list = |sheet: String, source| {
            self.sheets.push(Listed { name: Arc::new(SheetName { file: file.name(), sheet }), source, is_read: false });
        };
        // A file of no text at all is a workbook that is damaged, or is still being copied.
        let is_text = || !start.is_empty() && delimited::Delimited::new(whole_lines(start), self.legacy).is_ok();
        if content.has_sheets() || is_workbook(path) && !is_text() {
            let workbook = Workbook::open_in(file.read().map_err(unopened)?, self.legacy)?.named_after(&stem);
            for sheet in eiopa::without_workings(workbook.sheet_names()) {
                list(sheet, Source::Workbook(self.workbooks.len()));
            }
            self.workbooks.push(workbook);
        } else if is_workbook(path) || is_delimited(&extension(path)) {
            match file.size().map_err(unopened)? > limits::ALWAYS_LOADED || file.is_cut() {
                true => file.keep_start(start),
                false => drop(file.read().map_err(unopened)?),
            }
            list(stem.into(), Source::Text(index));
        } else {
            return Err(Fault::new("this is not a workbook or a CSV file", "save it as .xlsx"));
        }
        Ok(())
    }

    /// The name to show and the bytes of a file that a setting names, by a path relative to the valuation. If the
    /// file lies among the valuation's own, its sheets count as read.
    pub fn named_file(&mut self, relative: &str) -> Result<File, Fault> {
        let file = self.valuation.named(relative);
        let help = "give the file's path from the valuation's folder, with its extension";
        let bytes =
            file.read().map_err(|error| Fault::new(format!("\"{relative}\" cannot be opened: {error}"), help))?;
        // By name and content, so that a copy of the inputs is read as the original is.
        let is_it = |own: &&Own| {
            own.file.name().eq_ignore_ascii_case(&file.name()) && own.file.unkept().read().is_ok_and(|own| own == bytes)
        };
        for name in self.own.iter().filter(is_it).map(|own| own.file.name()) {
            self.sheets.iter_mut().for_each(|sheet| sheet.is_read |= sheet.name.file == name);
        }
        Ok((file.name(), bytes))
    }

    /// The name and bytes of each file in a folder that a setting names, in order, without hidden files and backups.
    pub fn named_folder(&self, relative: &str) -> Result<Vec<File>, Fault> {
        let help = "give the folder's path from the valuation's folder";
        let unopened = |path: &str, error| Fault::new(format!("\"{path}\" cannot be opened: {error}"), help);
        let mut files = self.valuation.named(relative).list().map_err(|error| unopened(relative, error))?;
        files.retain(|file| {
            let name = file.name();
            !file.is_folder() && !name.starts_with('.') && !name.ends_with('~') && !is_litter(&name)
        });
        let read =
            |file: &Location| file.read().map_err(|error| unopened(&format!("{relative}/{}", file.name()), error));
        files.iter().map(|file| Ok((file.name(), read(file)?))).collect()
    }

    pub fn own_files(&self) -> impl Iterator<Item = Location> {
        self.own.iter().map(|own| own.file.clone())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.sheets.iter().map(|sheet| sheet.name.sheet.as_str())
    }

    pub fn has(&self, sheet: &str) -> bool {
        self.names().any(|name| name::same(name, sheet))
    }

    pub fn unread(&self) -> impl Iterator<Item = &Arc<SheetName>> {
        self.sheets.iter().filter(|sheet| !sheet.is_read).map(|sheet| &sheet.name)
    }

    /// Whether it is the first sheet of a file of which none has been read.
    pub fn is_first_of_unread(&self, name: &SheetName) -> bool {
        let mut own = self.sheets.iter().filter(|listed| listed.name.file == name.file).peekable();
        own.peek().is_some_and(|first| *first.name == *name) && own.all(|listed| !listed.is_read)
    }

    /// The file behind a sheet that is in Prophet's or the SOA's format, whatever its name says.
    pub fn published_file(&self, sheet: &str) -> Option<String> {
        let Source::Text(index) = self.sheets.iter().find(|listed| name::same(&listed.name.sheet, sheet))?.source
        else {
            return None;
        };
        (self.own[index].content != Content::Text).then(|| self.own[index].file.name())
    }

    /// Whether a sheet is a text file that has not been loaded, because it is large and nothing has asked for it.
    pub fn is_unloaded(&self, sheet: &str) -> bool {
        let is_it = |listed: &Listed| {
            listed.name.sheet == sheet && matches!(listed.source, Source::Text(at) if !self.own[at].file.was_read())
        };
        self.sheets.iter().any(is_it)
    }

    /// A sheet's first rows. Looking at them does not count as reading it.
    pub fn start_of(&mut self, name: &Arc<SheetName>) -> Grid {
        match self.sheets.iter().find(|listed| listed.name == *name).map(|listed| &listed.source) {
            Some(Source::Text(index)) => delimited::start(name.clone(), &self.own[*index].start, self.legacy),
            Some(Source::Workbook(index)) => self.workbooks[*index].start(name.clone()),
            None => Grid::new(name.clone()),
        }
    }

    pub fn mark_all_percentages(&mut self, is_wanted: bool) {
        self.workbooks.iter_mut().for_each(|workbook| workbook.marks_all_percentages = is_wanted);
    }

    /// Nothing then reads or lists the sheets that pass the test.
    pub fn leave_out(&mut self, is_left_out: impl Fn(&SheetName) -> bool) {
        self.sheets.retain(|listed| !is_left_out(&listed.name));
    }

    /// `None` if there is no such sheet, or with an error if it cannot be read.
    pub fn grid(&mut self, sheet: &str, problems: &mut Problems) -> Option<Grid> {
        let mut matching = self.sheets.iter_mut().filter(|listed| name::same(&listed.name.sheet, sheet));
        let first = matching.next()?;
        first.is_read = true;
        for other in matching {
            other.is_read = true;
            let message = format!("a sheet of this name is also in {}", first.name.file);
            problems.error(&Place::Sheet(other.name.clone()), message, "keep one of them, or rename the other");
        }
        let name = first.name.clone();
        self.grid_of(&name, problems)
    }

    pub fn is_hidden(&self, name: &SheetName) -> bool {
        let source = self.sheets.iter().find(|listed| *listed.name == *name).map(|listed| &listed.source);
        matches!(source, Some(Source::Workbook(index)) if self.workbooks[*index].is_hidden(&name.sheet))
    }

    /// One file's sheet, though others may have the same name.
    pub fn grid_of(&mut self, name: &SheetName, problems: &mut Problems) -> Option<Grid> {
        let first = self.sheets.iter_mut().find(|listed| *listed.name == *name)?;
        first.is_read = true;
        let place = Place::Sheet(first.name.clone());
        let grid = match &first.source {
            Source::Text(index) => {
                let Own { file, content, .. } = &self.own[*index];
                let bytes = file.read().map_err(unopened);
                let mut grid = bytes.and_then(|bytes| delimited::read(first.name.clone(), &bytes, self.legacy));
                if let Some(grid) = grid.as_mut().ok().filter(|_| is_workbook(file.path()) && *content == Content::Text)
                {
                    grid.found.understood(&place, "this is a text file, though it is named as a workbook");
                }
                grid
            }
            Source::Workbook(index) => self.workbooks[*index].grid(first.name.clone()),
        };
        problems.accept(grid, || place)
    }
}
