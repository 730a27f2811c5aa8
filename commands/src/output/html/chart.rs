//! A small chart of one quantity over time.

use bluelight_runtime::support::view::{Point, Series};
use maud::{Markup, display, html};

use super::Text;

const WIDTH: f64 = 260.0;
const HEIGHT: f64 = 76.0;
/// The room for a point's label.
const MARGIN: [f64; 2] = [24.0, 20.0];
/// With more points than this, only the lowest and the highest have labels.
const MOST_LABELS: usize = 6;

/// Where a value lies between the least and the greatest, from 0 to 1.
fn share(value: f64, (least, greatest): (f64, f64)) -> f64 {
    Some((value - least) / (greatest - least)).filter(|share| share.is_finite()).unwrap_or(0.5)
}

pub fn figure(Series { name, unit, points }: &Series) -> Markup {
    let (Some(first), Some(last)) = (points.first(), points.last()) else { return html! {} };
    let values = points.iter().map(|point| point.value.to_f64());
    let range =
        values.fold((f64::MAX, f64::MIN), |(least, greatest), own| (least.min(own), greatest.max(own)));
    let place = |point: &Point| {
        let across = share(point.seconds as f64, (first.seconds as f64, last.seconds as f64));
        let down = 1.0 - share(point.value.to_f64(), range);
        (MARGIN[0] + across * (WIDTH - 2.0 * MARGIN[0]), MARGIN[1] + down * (HEIGHT - MARGIN[1] - 8.0))
    };
    let (name, unit) = (Text(name), Text(if unit == "1" { "" } else { unit }));
    let extremes = [range.0, range.1].map(|end| points.iter().position(|point| point.value.to_f64() == end));
    let rounded = |coordinate: f64| format!("{coordinate:.1}");
    html! {
        figure {
            figcaption { span { (name) } " " b { (display(&last.value)) } " " small { (unit) } }
            svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label={ (name) " over time" } {
                polyline points={ @for (x, y) in points.iter().map(place) { (rounded(x)) "," (rounded(y)) " " } } {}
                @for (index, point) in points.iter().enumerate() {
                    @let (x, y) = place(point);
                    circle cx=(rounded(x)) cy=(rounded(y)) r="3.5" {
                        title { (display(&point.value)) " " (unit) " at " (Text(&point.time)) }
                    }
                    @if points.len() <= MOST_LABELS || extremes.contains(&Some(index)) {
                        text x=(rounded(x)) y=(rounded(y - 8.0)) { (display(&point.value)) }
                    }
                }
            }
            footer {
                time { (Text(&first.time)) }
                @if last.seconds > first.seconds { time { (Text(&last.time)) } }
            }
        } "\n"
    }
}
