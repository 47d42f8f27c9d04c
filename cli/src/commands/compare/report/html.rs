//! Pieces of a page. Every function takes plain text, and only these make markup of it.

use crate::output::printable;

pub struct Page(String);

impl Page {
    /// The content policy forbids scripts and requests, as a second guard behind escaping.
    pub fn new(title: &str) -> Self {
        Self(format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{}</title>\n<style>\n{}</style>\n<main>\n",
            escaped(title),
            include_str!("style.css")
        ))
    }

    pub fn text(&mut self, tag: &'static str, text: &str) {
        self.0 += &element(tag, text);
    }

    pub fn list(&mut self, items: &[String]) {
        let items: String = items.iter().map(|item| element("li", item)).collect();
        self.0 += &format!("<ul>\n{items}</ul>\n");
    }

    /// The first row is the header.
    pub fn table(&mut self, rows: &[Vec<String>]) {
        self.0 += "<div class=\"table\"><table>\n";
        for (index, row) in rows.iter().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            let cells: String = row.iter().map(|cell| element(tag, cell)).collect();
            self.0 += &format!("<tr>\n{cells}</tr>\n");
        }
        self.0 += "</table></div>\n";
    }

    /// A chart beside its explanation. The plotting library has escaped the text in `svg`.
    pub fn section(&mut self, heading: &str, explanation: &str, svg: &str) {
        let (heading, explanation) = (element("h2", heading), element("p", explanation));
        self.0 += &format!(
            "<section>\n<div>\n{heading}{explanation}</div>\n<figure>\n{svg}</figure>\n</section>\n"
        );
    }

    pub fn finish(self) -> String {
        self.0 + "</main>\n</html>\n"
    }
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escaped(text))
}

/// For the content of an element; no text goes into an attribute.
fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
