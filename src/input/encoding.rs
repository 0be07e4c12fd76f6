//! The encoding of a text file. UTF-8 and UTF-16 show themselves; any other is given by the user, or told from the text.

use std::borrow::Cow;
use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::content::START;
use crate::basis::choice::{Choice, TextEncoding};
use crate::basis::problem::{Fault, Place, Problems, Rereading};

const EAST_ASIAN: [&Encoding; 5] = [SHIFT_JIS, EUC_JP, GBK, BIG5, EUC_KR];

/// With fewer different letters than this, one East Asian encoding may be taken for another.
const ENOUGH_LETTERS: usize = 12;

/// The encoding of files that are in neither UTF-8 nor UTF-16.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Legacy {
    /// Each file is judged alone.
    #[default]
    Unknown,
    Given(&'static Encoding),
    Sure(&'static Encoding),
    /// The one that is used, and the one that the text looks most like.
    Unsure(&'static Encoding, &'static Encoding),
}

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub encoding: &'static Encoding,
    pub has_mark: bool,
    pub legacy: Legacy,
}

impl Legacy {
    pub const WESTERN: Self = Self::Given(WINDOWS_1252);

    pub fn given(choice: TextEncoding) -> Self {
        let labels = [choice.name().to_string(), choice.name().replace('_', "-")];
        labels.iter().find_map(|label| Encoding::for_label(label.as_bytes())).map_or(Self::Unknown, Self::Given)
    }

    /// What an HTML or XML file says of itself.
    pub fn declared(bytes: &[u8]) -> Option<Self> {
        let start = String::from_utf8_lossy(&bytes[..bytes.len().min(2048)]).to_ascii_lowercase();
        let (_, rest) = start.split_once("charset=").or(start.split_once("encoding="))?;
        let label = rest.split(['"', '\'', ' ', ';', '>', '/']).find(|word| !word.is_empty())?;
        Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8).map(Self::Given)
    }

    /// One valuation's files are judged together, because one of them may hold only a name or two.
    pub fn of<'a>(files: impl Iterator<Item = &'a [u8]> + Clone) -> Self {
        let is_east_asian = |legacy: &Self| legacy.encoding().is_some_and(|encoding| EAST_ASIAN.contains(&encoding));
        let together = Self::judged(files.clone());
        let alone = files.map(|bytes| Self::judged([bytes].into_iter()));
        [together].into_iter().chain(alone).find(is_east_asian).unwrap_or(together)
    }

    fn judged<'a>(files: impl Iterator<Item = &'a [u8]>) -> Self {
        let fields = files
            .filter(|bytes| unicode(bytes).is_none())
            .flat_map(|bytes| bytes.split(|byte| b",;\t\r\n".contains(byte)));
        // Each counts once, or a column of sexes would outweigh all the names.
        let (mut seen, mut sample) = (BTreeSet::new(), Vec::new());
        for field in fields.filter(|field| !field.is_ascii()) {
            if sample.len() < START && seen.insert(field) {
                sample.extend(field.iter().chain(b"\n"));
            }
        }
        if sample.is_empty() {
            return Self::Unknown;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, true);
        let guess = detector.guess(None, Utf8Detection::Deny);
        // The detector expects Korean to have spaces, which names and codes lack.
        let guess = if EAST_ASIAN.contains(&guess) && is_all_hangul(&sample) { EUC_KR } else { guess };
        let [guessed, western] = [guess, WINDOWS_1252].map(|encoding| encoding.decode_without_bom_handling(&sample).0);
        match EAST_ASIAN.contains(&guess) {
            true if has_accents(&guessed) => Self::Unsure(WINDOWS_1252, guess),
            true if guessed.chars().filter(|c| !c.is_ascii()).collect::<BTreeSet<_>>().len() < ENOUGH_LETTERS => {
                Self::Unsure(guess, guess)
            }
            true => Self::Sure(guess),
            false if guessed == western && !is_garbled(&western) && !has_lone_letter(&sample) => {
                Self::Sure(WINDOWS_1252)
            }
            false => Self::Unsure(WINDOWS_1252, guess),
        }
    }

    fn encoding(self) -> Option<&'static Encoding> {
        match self {
            Self::Unknown => None,
            Self::Given(encoding) | Self::Sure(encoding) | Self::Unsure(encoding, _) => Some(encoding),
        }
    }

    /// This, unless the file is evidently in another encoding, as a publisher's table may be.
    pub fn for_file(self, bytes: &[u8]) -> Self {
        let fits = |encoding: &'static Encoding| {
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
            text.is_some_and(|text| {
                matches!(self, Self::Given(_)) || EAST_ASIAN.contains(&encoding) && !has_accents(&text)
            })
        };
        match (self, self.encoding().is_some_and(fits)) {
            (_, true) => self,
            (Self::Given(given), false) => {
                Self::Unsure(Self::judged([bytes].into_iter()).encoding().unwrap_or(WINDOWS_1252), given)
            }
            (_, false) => Self::judged([bytes].into_iter()),
        }
    }

    /// For text that may be damaged.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        self.encoding().unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0
    }

    /// Says how a file has been read, and what is in doubt.
    pub fn report(self, place: &Place, problems: &mut Problems) {
        let Some(encoding) = self.encoding() else { return };
        if let Self::Unsure(_, likeliest) = self {
            let other = if likeliest == encoding { String::new() } else { format!("; it may be {}", likeliest.name()) };
            let message =
                format!("the text is read as {}, but does not show its encoding for certain{other}", encoding.name());
            let help =
                "check its names, and give the setting encoding, such as shift_jis, gbk, big5, cp949 or windows_1252";
            problems.warning(place, message, help);
        }
        problems.understood(place, format!("the text is read as {}", encoding.name()));
        problems.rereadings.extend((encoding != WINDOWS_1252).then_some(Rereading::Encoding));
    }
}

/// Whether the letters beyond ASCII mostly stand alone beside small Latin ones, as accents do in any encoding.
fn has_accents(text: &str) -> bool {
    let letters: Vec<char> = text.chars().take(START).collect();
    let beside = |at: usize| [at.wrapping_sub(1), at + 1].map(|at| letters.get(at).copied().unwrap_or(' '));
    let is_accent =
        |at: &usize| beside(*at).iter().all(char::is_ascii) && beside(*at).iter().any(char::is_ascii_lowercase);
    let foreign = || (0..letters.len()).filter(|at| !letters[*at].is_ascii());
    foreign().filter(is_accent).count() * 2 > foreign().count()
}

/// Western text has few runs of signs and accents, and other text that is read as Western has little else.
fn is_garbled(text: &str) -> bool {
    let words = || text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic()).filter(|word| !word.is_ascii());
    let is_foreign = |word: &&str| word.chars().count() > 1 && !word.contains(|c: char| c.is_ascii());
    let is_odd = |c: char| "‚ƒ†‡ˆ‹˜¤¦¨¬¯¸".contains(c) || c.is_control() && !c.is_ascii();
    text.contains(is_odd) || words().filter(is_foreign).count() * 2 > words().count()
}

/// Hangul has the first bytes from B0 to C8. Two in five Chinese letters have others, so several in a row are seldom
/// all among these.
fn is_all_hangul(bytes: &[u8]) -> bool {
    let high: Vec<u8> = bytes.iter().copied().filter(|byte| !byte.is_ascii()).collect();
    let letters: BTreeSet<&[u8]> = high.chunks(2).collect();
    letters.len() >= 6 && letters.iter().all(|letter| matches!(letter, [0xb0..=0xc8, 0xa1..=0xfe]))
}

/// A field of one letter in Shift JIS, as a sex is, reads in Windows-1252 as a mark of punctuation and another sign.
fn has_lone_letter(bytes: &[u8]) -> bool {
    bytes.split(|byte| b",;\t|\r\n".contains(byte)).any(|field| matches!(field, [0x81..=0x9f, 0x40..=0xff]))
}

/// With the length of any byte-order mark.
fn unicode(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    // Digits and separators in UTF-16 have a zero in every other byte.
    let is_zero_at = |at: usize| {
        let pairs = || bytes.chunks_exact(2).take(200);
        pairs().filter(|pair| pair[at] == 0 && pair[1 - at] != 0).count() * 2 > pairs().count()
    };
    Encoding::for_bom(bytes).or_else(|| match () {
        _ if is_zero_at(1) => Some((UTF_16LE, 0)),
        _ if is_zero_at(0) => Some((UTF_16BE, 0)),
        _ => str::from_utf8(bytes).is_ok().then_some((UTF_8, 0)),
    })
}

/// Never fails: what cannot be read is replaced.
pub fn roughly(bytes: &[u8], legacy: Legacy) -> Cow<'_, str> {
    match unicode(bytes) {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        None => legacy.decode(bytes),
    }
}

pub fn decode(bytes: &[u8], usual: Legacy) -> Result<Decoded<'_>, Fault> {
    let found = unicode(bytes);
    let legacy = if found.is_some() { Legacy::Unknown } else { usual.for_file(bytes) };
    let (encoding, mark) = found.unwrap_or((legacy.encoding().unwrap_or(WINDOWS_1252), 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let text = text.filter(|text| !text.contains('\0')).ok_or_else(|| {
        let message = format!("the file is not text in {}, nor a workbook in a format that is read", encoding.name());
        Fault::new(message, "save it as \"CSV UTF-8\" or as .xlsx; if it is text, give the setting encoding")
    })?;
    Ok(Decoded { text, encoding, has_mark: mark > 0, legacy })
}

impl Decoded<'_> {
    pub fn report(&self, place: &Place, problems: &mut Problems) {
        if [UTF_16LE, UTF_16BE].contains(&self.encoding) {
            problems.understood(place, format!("the text is read as {}", self.encoding.name()));
        }
        self.legacy.report(place, problems);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_choice_names_an_encoding() {
        assert!(TextEncoding::ALL.iter().all(|choice| Legacy::given(*choice) != Legacy::Unknown));
    }

    #[test]
    fn western_names_are_never_taken_for_east_asian_ones() {
        for text in [
            "1,É,3",
            "Müller,Größe",
            "Société Générale",
            "Año,Niño",
            "£",
            "Prämie €",
            "Ação",
            "Ærø",
            "a – b",
            "PRÉVOYANCE",
            "ÖKO",
        ] {
            let bytes = WINDOWS_1252.encode(text).0;
            assert_eq!(decode(&bytes, Legacy::Unknown).unwrap().text, text);
        }
    }

    #[test]
    fn east_asian_text_is_read_rightly_or_doubted() {
        let names = [
            (SHIFT_JIS, "男,女,定期保険,見本生命"),
            (GBK, "男,女,终身寿险,中国人寿"),
            (BIG5, "男,女,終身壽險,台灣人壽"),
            (EUC_KR, "남,여,종신보험,한국생명"),
        ];
        for (encoding, all) in names {
            for text in all.split(',').chain([all]).map(|name| format!("id,name\n1,{name}\n")) {
                let bytes = encoding.encode(&text).0;
                let read = decode(&bytes, Legacy::Unknown).unwrap();
                let is_doubted = matches!(read.legacy, Legacy::Unsure(..)) && !text.contains(all);
                // One letter may happen to be valid UTF-8.
                assert!(read.text == text || is_doubted || str::from_utf8(&bytes).is_ok(), "{text} as {}", read.text);
            }
        }
    }
}
