//! A small chart of one quantity over time.

use std::io::{self, Write};

use bluelight_runtime::support::view::{Point, Series};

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

pub fn write(out: &mut Vec<u8>, Series { name, unit, points }: &Series) -> io::Result<()> {
    let (Some(first), Some(last)) = (points.first(), points.last()) else { return Ok(()) };
    let values = points.iter().map(|point| point.value.to_f64());
    let range =
        values.fold((f64::MAX, f64::MIN), |(least, greatest), own| (least.min(own), greatest.max(own)));
    let place = |point: &Point| {
        let across = share(point.seconds as f64, (first.seconds as f64, last.seconds as f64));
        let down = 1.0 - share(point.value.to_f64(), range);
        (MARGIN[0] + across * (WIDTH - 2.0 * MARGIN[0]), MARGIN[1] + down * (HEIGHT - MARGIN[1] - 8.0))
    };
    let (name, unit) = (Text(name), Text(if unit == "1" { "" } else { unit }));
    write!(
        out,
        "<figure><figcaption><span>{name}</span> <b>{}</b> <small>{unit}</small></figcaption>",
        last.value
    )?;
    write!(
        out,
        r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{name} over time"><polyline points=""#
    )?;
    points.iter().map(place).try_for_each(|(x, y)| write!(out, "{x:.1},{y:.1} "))?;
    write!(out, r#""/>"#)?;
    let extremes = [range.0, range.1].map(|end| points.iter().position(|point| point.value.to_f64() == end));
    for (index, point @ Point { time, value, .. }) in points.iter().enumerate() {
        let ((x, y), time) = (place(point), Text(time));
        write!(
            out,
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5"><title>{value} {unit} at {time}</title></circle>"#
        )?;
        if points.len() <= MOST_LABELS || extremes.contains(&Some(index)) {
            write!(out, r#"<text x="{x:.1}" y="{:.1}">{value}</text>"#, y - 8.0)?;
        }
    }
    write!(out, "</svg><footer><time>{}</time>", Text(&first.time))?;
    if last.seconds > first.seconds {
        write!(out, "<time>{}</time>", Text(&last.time))?;
    }
    writeln!(out, "</footer></figure>")
}
