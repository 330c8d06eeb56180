//! Draws a figure's SVG as a PNG.

use resvg::tiny_skia;
use resvg::usvg::{self, FontResolver};
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, Once, PoisonError};

/// Pixels of a PNG for each of the figure's.
const DENSITY: f32 = 2.0;

/// Lays out the text, and warns of letters that no font has.
fn typeset(svg: &str) -> Result<usvg::Tree, usvg::Error> {
    let system_fonts = Once::new();
    let missing = Mutex::new(BTreeSet::new());
    let any_font_with = FontResolver::default_fallback_selector();
    let mut options = usvg::Options::default();
    // The font is built in, so that every machine draws the same picture. The system's serve only for what it lacks.
    options.fontdb_mut().load_font_data(dejavu::sans::regular().into());
    options.fontdb_mut().load_font_data(dejavu::sans::bold().into());
    options.font_resolver.select_fallback = Box::new(|letter, tried, fonts| {
        system_fonts.call_once(|| Arc::make_mut(fonts).load_system_fonts());
        let font = any_font_with(letter, tried, fonts);
        if font.is_none() {
            missing.lock().unwrap_or_else(PoisonError::into_inner).insert(letter);
        }
        font
    });
    let tree = usvg::Tree::from_str(svg, &options)?;
    if let Some(&letter) = missing.lock().unwrap_or_else(PoisonError::into_inner).first() {
        eprintln!(
            "warning: No font here has “{letter}” (U+{:04X}), so the PNG shows boxes. Install one, or use --format svg.",
            u32::from(letter)
        );
    }
    Ok(tree)
}

pub fn png(svg: &str, link: &str) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let tree = typeset(svg)?;
    let (width, height) = ((tree.size().width() * DENSITY) as u32, (tree.size().height() * DENSITY) as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or("it has no area")?;
    pixels.fill(tiny_skia::Color::WHITE);
    resvg::render(&tree, tiny_skia::Transform::from_scale(DENSITY, DENSITY), &mut pixels.as_mut());
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.add_text_chunk("Source".into(), link.into())?;
    encoder.write_header()?.write_image_data(pixels.data())?;
    Ok(bytes)
}
