//! A sensitivity study as an SVG picture, with a panel for each size.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use requite::analysis::Estimate;

use super::sensitivity::{POLICIES, Panel, Parameter, Study};

const PANEL: (u32, u32) = (480, 360);
const FONT: &str = "sans-serif";

/// From Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 3] = [RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(0, 114, 178)];

pub fn svg(study: &Study) -> Result<String> {
    let columns = study.panels.len().clamp(1, 2);
    let rows = study.panels.len().div_ceil(columns).max(1);
    let mut text = String::new();
    {
        let size = (PANEL.0 * columns as u32, PANEL.1 * rows as u32);
        let picture = SVGBackend::with_string(&mut text, size).into_drawing_area();
        picture.fill(&WHITE)?;
        for (area, panel) in picture.split_evenly((rows, columns)).iter().zip(&study.panels) {
            draw(area, study.parameter, panel)?;
        }
        picture.present()?;
    }
    Ok(text)
}

/// Points are evenly spaced, which for the outside weight's powers of two is a logarithmic axis.
fn draw(area: &DrawingArea<SVGBackend, Shift>, parameter: Parameter, panel: &Panel) -> Result<()> {
    let error = |mean: &Estimate| if mean.runs > 1 { mean.std_error } else { 0.0 };
    let means = panel.points.iter().flat_map(|(_, means)| means);
    let top = means.map(|mean| mean.matches + error(mean)).fold(1.0, f64::max);
    let mut chart = ChartBuilder::on(area)
        .caption(panel.title(), (FONT, 18))
        .margin(14)
        .x_label_area_size(42)
        .y_label_area_size(52)
        .build_cartesian_2d(0..panel.points.len() - 1, 0.0..1.05 * top)?;
    chart
        .configure_mesh()
        // Asking plotters for no light lines would make it loop for ever.
        .max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .label_style((FONT, 14))
        .x_labels(panel.points.len())
        .x_label_formatter(&|&at| Parameter::spell(panel.points[at].0))
        .y_label_formatter(&|matches| format!("{}", *matches as f32))
        .x_desc(parameter.label())
        .y_desc("simulated matches")
        .draw()?;

    for (index, (policy, colour)) in POLICIES.into_iter().zip(COLOURS).enumerate() {
        let means = panel.points.iter().map(|(_, means)| means[index]).enumerate();
        let line = means.clone().map(|(at, mean)| (at, mean.matches));
        chart.draw_series(line.clone().map(|point| Circle::new(point, 3, colour.filled())))?;
        chart
            .draw_series([PathElement::new(line.collect::<Vec<_>>(), colour.stroke_width(2))])?
            .label(policy.name())
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2)));
        chart.draw_series(means.map(|(at, mean)| {
            let ends = [-1.0, 1.0].map(|sign| (at, mean.matches + sign * error(&mean)));
            PathElement::new(ends, colour)
        }))?;
    }
    let corner = match parameter {
        Parameter::Heterogeneity => SeriesLabelPosition::LowerRight,
        Parameter::Outside => SeriesLabelPosition::LowerLeft,
    };
    chart.configure_series_labels().position(corner).label_font((FONT, 14)).draw()?;
    Ok(())
}
