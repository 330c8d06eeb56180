//! The two ends of a computation: the page's job, and a worker's share of it.

use crate::live::legend_of;
use crate::picture::{Picture, Style, theme};
use crate::{Answer, plain, read, thrown};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use windthrow_core::views::run::Run;
use windthrow_core::views::survey::Survey;
use windthrow_core::{Body, Error, Piece, Report, Scenario, Task, View, Worker, library};
use windthrow_plot::Table;
use windthrow_plot::lattice::Painter;

/// The milliseconds between two reports from within a long case.
const TELLING_GAP: f64 = 100.0;

/// A task crosses as three numbers.
fn task(numbers: &[f64]) -> Task {
    Task { first: numbers[0] as u64, count: numbers[1] as u64, refines: numbers[2] != 0.0 }
}

#[wasm_bindgen]
pub struct Job {
    job: windthrow_core::Job,
    preview: Option<Report>,
    map_cells: u64,
}

#[wasm_bindgen]
impl Job {
    #[wasm_bindgen(constructor)]
    pub fn new(link: &str) -> Answer<Self> {
        let scenario = read(link)?;
        let is_map = scenario.view() == View::Sweep && scenario.axes().len() == 2;
        let map_cells = if is_map { windthrow_core::Job::cells(&scenario) } else { 0 };
        Ok(Self { job: windthrow_core::Job::new(&scenario), preview: None, map_cells })
    }

    /// 0 if it is no map.
    #[wasm_bindgen(js_name = mapCells)]
    pub fn map_cells(&self) -> f64 {
        self.map_cells as f64
    }

    pub fn adopt(&mut self, link: &str) -> Answer<bool> {
        Ok(self.job.adopt(&read(link)?))
    }

    pub fn next(&mut self, most: f64) -> Option<Vec<f64>> {
        self.job
            .next_task(most as u64)
            .map(|task| vec![task.first as f64, task.count as f64, f64::from(u8::from(task.refines))])
    }

    pub fn accept(&mut self, numbers: &[f64], piece: &[u8]) -> Answer<()> {
        self.job.accept(task(numbers), Piece::from_bytes(piece).map_err(thrown)?);
        Ok(())
    }

    pub fn done(&self) -> bool {
        self.job.is_done()
    }

    pub fn grain(&self) -> f64 {
        self.job.grain() as f64
    }

    pub fn progress(&self, under_way: f64) -> f64 {
        self.job.progress(under_way)
    }

    #[wasm_bindgen(js_name = unitsDone)]
    pub fn units_done(&self) -> f64 {
        self.job.units_done() as f64
    }

    /// Brings the preview up to date, and gives its verdict if there is one yet.
    pub fn refresh(&mut self) -> Option<String> {
        self.preview = self.job.preview();
        self.preview.as_ref().map(|report| report.verdict.clone())
    }

    /// Those of the preview.
    pub fn warnings(&self) -> Vec<String> {
        self.preview.as_ref().map(|report| report.warnings.clone()).unwrap_or_default()
    }

    fn shown(&self) -> Answer<&Report> {
        self.preview.as_ref().ok_or_else(|| thrown(Error::new("There is no result yet.")))
    }

    pub fn figures(&self) -> Answer<JsValue> {
        Ok(plain(&windthrow_plot::figures(self.shown()?)))
    }

    pub fn picture(&self, id: Option<String>, style: &Style, titled: bool) -> Answer<Picture> {
        Ok(Picture(windthrow_plot::draw(self.shown()?, id.as_deref(), &style.0, titled).map_err(thrown)?))
    }

    /// The same, with another job's preview as its pinned scenario's.
    #[wasm_bindgen(js_name = pictureBeside)]
    pub fn picture_beside(&self, pinned: &Self, id: Option<String>, style: &Style, titled: bool) -> Answer<Picture> {
        let drawing =
            windthrow_plot::draw_beside(self.shown()?, pinned.preview.as_ref(), id.as_deref(), &style.0, titled);
        Ok(Picture(drawing.map_err(thrown)?))
    }

    fn run(&self) -> Answer<(&Scenario, &Run)> {
        match self.shown()? {
            Report { scenario, body: Body::Run(run), .. } => Ok((scenario, run)),
            _ => Err(thrown(Error::new("This result is not a run."))),
        }
    }

    /// The time of each moment of a run.
    pub fn times(&self) -> Answer<Vec<f64>> {
        Ok(self.run()?.1.course.time.clone())
    }

    /// `pictures` names what each species is drawn as, with spaces between, or is empty.
    pub fn scene(&self, moment: usize, pictures: &str, style: &Style) -> Answer<Picture> {
        let ((scenario, run), names) = (self.run()?, pictures.split_whitespace().collect::<Vec<_>>());
        Ok(Picture(windthrow_plot::draw_scene_with(scenario, &run.course, moment, &style.0, &names)))
    }

    fn survey(&self) -> Answer<(&Scenario, &Survey)> {
        match self.shown()? {
            Report { scenario, body: Body::Survey(survey), .. } => Ok((scenario, survey)),
            _ => Err(thrown(Error::new("This result is not a survey."))),
        }
    }

    /// The JSON of the preview, which needs no new assembly.
    #[wasm_bindgen(js_name = shownJson)]
    pub fn shown_json(&self) -> Answer<String> {
        Ok(self.shown()?.json())
    }

    /// A survey's site as a square of RGBA pixels, and then the pixels and name of each kind of cell.
    pub fn site(&self, position: usize, dark: bool) -> Answer<Array> {
        let (scenario, survey) = self.survey()?;
        let lattice = &survey.sites.get(position).ok_or_else(|| thrown(Error::new("There is no such site.")))?.lattice;
        let painter = Painter::new(lattice, scenario.species(), theme(dark), false);
        Ok(Array::of2(&Uint8Array::from(&painter.image(lattice).rgba[..]), &legend_of(&painter)))
    }

    pub fn thumbnail(&self, style: &Style) -> Answer<Picture> {
        self.run().map(|(scenario, run)| Picture(windthrow_plot::draw_thumbnail(scenario, run, &style.0)))
    }

    /// The result's own table, thinned to about `most` rows.
    pub fn table(&self, most: usize) -> Answer<JsValue> {
        Ok(plain(&Table::of(self.shown()?, most)))
    }

    pub fn csv(&self, link: &str) -> String {
        Table::of(&self.job.report(), usize::MAX).csv(link)
    }

    pub fn json(&self) -> String {
        self.job.report().json()
    }
}

/// The results that a claim or a lesson's step is judged on.
#[wasm_bindgen]
#[derive(Default)]
pub struct Evidence(pub(crate) Vec<Report>);

#[wasm_bindgen]
impl Evidence {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, job: &Job) {
        self.0.push(job.job.report());
    }

    pub fn judge(&self, claim: usize) -> Answer<JsValue> {
        Ok(plain(&library::ledger()[claim].judge(&self.0.iter().collect::<Vec<_>>()).map_err(thrown)?))
    }

    /// How `label | statement` comes out on the result at `position`.
    pub fn check(&self, line: &str, position: usize) -> Answer<JsValue> {
        let previous = position.checked_sub(1).map(|before| &self.0[before]);
        Ok(plain(&library::evaluate(line, &self.0[position], previous).map_err(thrown)?))
    }
}

#[wasm_bindgen]
pub struct TaskWorker(Worker);

#[wasm_bindgen]
impl TaskWorker {
    #[wasm_bindgen(constructor)]
    pub fn new(link: &str) -> Answer<Self> {
        Ok(Self(Worker::new(&read(link)?)))
    }

    pub fn begin(&mut self, numbers: &[f64]) {
        self.0.begin(task(numbers));
    }

    /// Works for about this long, and gives the piece if the task is done. While one case keeps it for much longer,
    /// `tell` is given its progress now and then.
    pub fn work(&mut self, milliseconds: f64, tell: Option<js_sys::Function>) -> Option<Vec<u8>> {
        let end = js_sys::Date::now() + milliseconds;
        let told = std::cell::Cell::new(end);
        Worker::listen(move |progress| {
            if let Some(tell) = tell.as_ref().filter(|_| js_sys::Date::now() > told.get() + TELLING_GAP) {
                told.set(js_sys::Date::now());
                // The work goes on even if the news cannot be sent.
                let _ = tell.call1(&JsValue::NULL, &progress.into());
            }
        });
        loop {
            // Reading the clock takes longer than the cheapest cells do.
            if let Some(piece) = (0..4).find_map(|_| self.0.work()) {
                return Some(piece.to_bytes());
            }
            if js_sys::Date::now() >= end {
                return None;
            }
        }
    }

    pub fn progress(&self) -> f64 {
        self.0.progress()
    }
}
