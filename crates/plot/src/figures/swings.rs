//! A series that swings too fast to draw, as its range and its running mean.

use crate::chart::Frame;
use crate::scale::extent;

/// Peaks and troughs that are closer than this many pixels run together.
const CLOSEST_TURNS: f64 = 2.5;
/// A curve that travels up and down for less than this many times its width is no smear, however often it turns.
const MOST_TRAVEL: f64 = 6.0;
/// A window moves on by about this many pixels, and reaches this many such strides each way.
const STRIDE: f64 = 4.0;
const REACH: usize = 2;

pub(super) struct Window {
    pub time: f64,
    pub least: f64,
    pub mean: f64,
    pub greatest: f64,
}

fn width(frame: &Frame, times: &[f64]) -> f64 {
    let [start, end] = extent(times.iter().copied()).map(|time| frame.at([time, frame.y.from])[0]);
    end - start
}

pub(super) fn is_smear(frame: &Frame, times: &[f64], values: &[f64]) -> bool {
    let turns = values.windows(3).filter(|three| (three[1] - three[0]) * (three[2] - three[1]) < 0.0).count();
    let travel: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
    let travel = travel / (frame.y.to - frame.y.from) * (frame.bottom - frame.top);
    let width = width(frame, times);
    turns as f64 > width / CLOSEST_TURNS && travel > MOST_TRAVEL * width
}

pub(super) fn windows(frame: &Frame, times: &[f64], values: &[f64]) -> Vec<Window> {
    let count = times.len().min(values.len());
    let stride = ((STRIDE * count as f64 / width(frame, times)).ceil() as usize).clamp(1, count.max(1));
    let reach = REACH * stride;
    let window = |middle: usize| {
        let span = middle.saturating_sub(reach)..(middle + reach + 1).min(count);
        // Weights that taper off keep a regular cycle from beating against the window's ends.
        let weight = |i: usize| (reach + 1 - i.abs_diff(middle)) as f64;
        let mean = span.clone().map(|i| weight(i) * values[i]).sum::<f64>() / span.clone().map(weight).sum::<f64>();
        let [least, greatest] = extent(values[span].iter().copied());
        Window { time: times[middle], least, mean, greatest }
    };
    (0..count).filter(|middle| middle % stride == 0 || middle + 1 == count).map(window).collect()
}
