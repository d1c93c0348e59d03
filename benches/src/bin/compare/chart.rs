//! The main results as bars of throughput, with one panel for each task.

use crate::results::{Group, Results, rounded};

const WIDTH: usize = 760;
const LABELS: f64 = 200.0;
const LONGEST_BAR: f64 = 400.0;
const ROW: usize = 22;
/// How the titles of the charted tasks start. With more of them, the chart would not fit a screen.
const CHARTED: [&str; 2] = ["End to end: plain", "Job 3"];

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace(char::is_control, " ")
}

fn text(x: f64, y: usize, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x:.0}\" y=\"{y}\" {attributes}>{}</text>\n", escaped(content))
}

fn panel(group: &Group, top: usize) -> String {
    let fastest = group.rows.iter().map(|row| row.lower_quartile).fold(f64::INFINITY, f64::min);
    let end_of = |nanoseconds: f64| LABELS + (LONGEST_BAR * fastest / nanoseconds).max(1.0);
    let mut svg = text(16.0, top, "font-weight=\"bold\"", &group.title);
    for (index, row) in group.rows.iter().enumerate() {
        let y = top + ROW * (index + 1);
        let is_ours = row.name.starts_with("string") || row.name.starts_with("pgn-replay");
        let (fill, width) =
            (if is_ours { "#2f6fb7" } else { "#b0b6bd" }, end_of(row.median) - LABELS);
        let (slow, fast) = (end_of(row.upper_quartile), end_of(row.lower_quartile));
        svg += &text(LABELS - 8.0, y, "text-anchor=\"end\"", &row.name);
        svg += &format!(
            "<rect x=\"{LABELS}\" y=\"{}\" width=\"{width:.1}\" height=\"16\" fill=\"{fill}\"/>\n",
            y - 13
        );
        svg += &format!(
            "<path d=\"M{slow:.1} {}H{fast:.1}\" stroke=\"#222\" stroke-width=\"1.5\"/>\n",
            y - 5
        );
        svg += &text(
            fast + 8.0,
            y,
            "",
            &format!("{} M/s ({} ns)", rounded(1e3 / row.median), rounded(row.median)),
        );
    }
    svg
}

pub fn draw(results: &Results) -> String {
    let heading = "Plies per second; longer is faster. Each panel has its own scale.";
    let mut body = text(16.0, 26, "font-size=\"16\" font-weight=\"bold\"", heading);
    body +=
        &text(16.0, 46, "fill=\"#555\"", &format!("Medians and quartiles; {}", results.setting()));
    let mut top = 80;
    let find = |start: &&str| results.groups.iter().find(|group| group.title.starts_with(start));
    for group in CHARTED.iter().filter_map(find) {
        body += &panel(group, top);
        top += ROW * (group.rows.len() + 1) + 14;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{top}\" viewBox=\"0 0 {WIDTH} {top}\" \
         font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}
