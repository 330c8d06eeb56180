//! A small table to try, made by one of our models.

use crate::analysis::Body;
use crate::base::Result;
use crate::base::words::significant;
use crate::numerics::random::Stream;
use crate::scenario::Scenario;

/// CSV of sixty simulated sites: small `caswell-tolerance` lattices that differ in disturbance and in habitat.
pub fn example() -> Result<String> {
    let mut text = String::from(
        "Simulated data: 60 small lattices of the model caswell-tolerance. These are not field measurements.\n",
    );
    text += "site,disturbance,exclusion,dispersal,elevation,species_per_patch\n";
    let mut stream = Stream::new(1, 0);
    for site in 1..=60 {
        let mut between = |low: f64, high: f64| significant(low + (high - low) * stream.uniform(), 3);
        // Elevation has no effect on the model, so a selection should leave it out.
        let (pd, pc, d2, elevation) =
            (between(0.002, 0.6), between(0.1, 0.4), between(4.0, 12.0), between(100.0, 900.0));
        let link = format!(
            "model=caswell-tolerance&side=16&radius=4&until=120&replicates=1&seed={site}&pd={pd}&pc={pc}&d1=4&d2={d2}"
        );
        if let Body::Outcome(outcome) = Scenario::read(&link)?.compute().body {
            let alpha = significant(outcome.outputs.get("alpha").copied().unwrap_or(f64::NAN), 3);
            text += &format!("{site},{pd},{pc},{d2},{elevation},{alpha}\n");
        }
    }
    Ok(text)
}
