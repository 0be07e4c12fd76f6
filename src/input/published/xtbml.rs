//! XTbML, the XML format of the SOA's table service.

use std::sync::Arc;

use roxmltree::{Document, Node};

use super::listing::{self, Origin, Refusal};
use super::soa::{self, AS_PUBLISHED, Axis, Part, Publication};
use crate::basis::problem::{Place, SheetName};
use crate::input::cell::Cell;
use crate::input::encoding::Legacy;

/// XTbML nests six deep. The parser recurses, so far more would overflow its stack.
const DEEPEST: usize = 50;

struct File {
    source: Arc<SheetName>,
    line_ends: Vec<usize>,
}

pub fn read(file: &str, bytes: &[u8]) -> Result<Publication, Refusal> {
    let (text, source) =
        (listing::decoded(bytes, Legacy::declared(bytes).unwrap_or(Legacy::WESTERN)), listing::text_file(file));
    let whole = |message: &str| Refusal::new(Place::File(file.into()), message, AS_PUBLISHED);
    if is_too_deep(&text) {
        return Err(whole("this is not XTbML: its elements are nested too deeply"));
    }
    let document =
        Document::parse(&text).map_err(|error| whole(&format!("the XML is damaged or cut short: {error}")))?;
    let root = document.root_element();
    if root.tag_name().name() != "XTbML" {
        return Err(whole(&format!("this is not XTbML: it starts with <{}>", root.tag_name().name())));
    }
    let file = File { source, line_ends: text.match_indices('\n').map(|found| found.0).collect() };
    let about = |name| words(root, &["ContentClassification", name]);
    Ok(Publication {
        format: "XTbML",
        name: about("TableName"),
        provider: about("ProviderName"),
        content: about("ContentType"),
        parts: children(root, "Table").map(|table| file.part(table)).collect::<Result<_, _>>()?,
        source: file.source,
    })
}

fn is_too_deep(text: &str) -> bool {
    let mut depth = 0usize;
    text.split('<').skip(1).any(|tag| {
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['!', '?']) && !tag.trim_end().ends_with("/>") {
            depth += 1;
        }
        depth > DEEPEST
    })
}

fn children<'a, 'x>(node: Node<'a, 'x>, name: &str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

/// The text at the end of a path of elements, with its spacing tidied. Empty if there is none.
fn words(node: Node, path: &[&str]) -> String {
    let node = path.iter().try_fold(node, |node, name| children(node, name).next());
    let text: String =
        node.iter().flat_map(Node::children).filter(Node::is_text).filter_map(|part| part.text()).collect();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl File {
    fn origin(&self, node: Node) -> Origin {
        (self.line_ends.partition_point(|end| *end < node.range().start) as u32, 0)
    }

    fn refusal(&self, node: Node, message: String) -> Refusal {
        Refusal::new(listing::place(&self.source, self.origin(node)), message, AS_PUBLISHED)
    }

    fn part(&self, table: Node) -> Result<Part, Refusal> {
        let mut part = Part::new(self.origin(table));
        part.description = words(table, &["MetaData", "TableDescription"]);
        part.scaling_factor = words(table, &["MetaData", "ScalingFactor"]);
        for axis in children(table, "MetaData").flat_map(|about| children(about, "AxisDef")) {
            let [least, most] =
                ["MinScaleValue", "MaxScaleValue"].map(|end| soa::key(Cell::Text(&words(axis, &[end]))));
            let id = axis.attribute("id").map_or_else(|| words(axis, &["AxisName"]), |id| id.trim().into());
            part.axes.push(Axis { id, least, most });
        }
        for values in children(table, "Values") {
            self.gather(values, None, &mut part)?;
        }
        Ok(part)
    }

    /// Follows the nesting, which the declared axes do not always match. `row` is the key of an enclosing `Axis`.
    fn gather(&self, parent: Node, row: Option<u16>, part: &mut Part) -> Result<(), Refusal> {
        for node in parent.children().filter(|node| node.is_element() || node.is_text()) {
            match (node.tag_name().name(), node.attribute("t"), row) {
                ("", ..) if node.text().is_some_and(|text| text.trim().is_empty()) => {}
                ("Axis", None, _) => self.gather(node, row, part)?,
                ("Axis", Some(key), None) => self.gather(node, Some(self.key(node, key)?), part)?,
                ("Axis", ..) => return Err(self.refusal(node, "the table has more than two axes".into())),
                ("Y", key, _) if node.first_element_child().is_none() => {
                    let (key, text) = (self.key(node, key.unwrap_or_default())?, words(node, &[]));
                    let cell = if text.is_empty() { Cell::Empty } else { Cell::Text(&text) };
                    part.insert(row.unwrap_or(key), row.and(Some(key)), cell, (&self.source, self.origin(node)))?;
                }
                _ => {
                    return Err(self.refusal(node, "there is something here that is neither an axis nor a rate".into()));
                }
            }
        }
        Ok(())
    }

    fn key(&self, node: Node, typed: &str) -> Result<u16, Refusal> {
        let unfit = || self.refusal(node, format!("the key t is \"{typed}\", and not a whole number"));
        soa::key(Cell::Text(typed.trim())).ok_or_else(unfit)
    }
}
