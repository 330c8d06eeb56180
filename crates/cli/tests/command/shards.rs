use crate::*;

const LINK: &str = "model=roxburgh-between&sweep=interval:4:28:7&until=400&replicates=5";
/// It crosses a border in random years, so some cells know the fate of only one species.
const IN_DOUBT: &str = "model=lottery&sweep=advantage:0.2:0.6:41,sigma:0.5:0.6:2";

#[test]
fn only_a_shard_with_a_species_in_doubt_needs_version_4() {
    let version = |link: &str| {
        serde_json::from_slice::<Value>(&windthrow(&["run", link, "--shard", "1/1"])).unwrap()["version"].take()
    };
    assert_eq!(version(IN_DOUBT), 4);
    assert_eq!(version("model=miller&sweep=F:0:1:2"), 1);
}

#[test]
fn shards_run_by_gnu_parallel_merge_to_the_same_bytes() {
    for link in [
        LINK,
        "model=roxburgh-between&sweep=interval:2:30:6&side=24&until=300&replicates=auto",
        "model=roxburgh-between&sweep=interval:2:40:12,extent:0:0.6:10&side=16&until=150&replicates=auto",
        "model=caswell-tolerance&sweep=pd:0.05:0.9:5&family=side:0:8&until=40&replicates=auto",
        "model=wootton-8&view=sweep&family=delta:0.25:1",
        "model=miller&sweep=F:0:1:9,I:0:1:5",
        "model=miller&sweep=F:0:1:2",
        IN_DOUBT,
    ] {
        let folder = tempfile::tempdir().unwrap();
        let script = "parallel -q windthrow run \"$LINK\" --shard {}/4 --output part-{}.json ::: 1 2 3 4; windthrow merge part-{3,1,4,2}.json";
        assert!(succeed(shell(folder.path(), script).env("LINK", link)) == windthrow(&["run", link]), "{link}");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 4, "no draft is left behind");
    }
}

#[test]
fn the_slurm_script_writes_one_shard_for_each_task() {
    let folder = tempfile::tempdir().unwrap();
    let script = "for i in 1 2 3; do SLURM_ARRAY_TASK_ID=$i SLURM_ARRAY_TASK_MAX=3 bash \"$SCRIPT\" \"$LINK\" out; done; windthrow merge out/*";
    assert!(
        succeed(shell(folder.path(), script).env("LINK", LINK).env("SCRIPT", path("cluster/sweep.sbatch")))
            == windthrow(&["run", LINK])
    );
}

#[test]
fn a_missing_repeated_cut_off_or_foreign_shard_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, bytes: &[u8]| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        folder.path().join(name).to_str().unwrap().to_string()
    };
    let shard = |link: &str, which: &str| windthrow(&["run", link, "--shard", which]);
    let [one, two, three] = [1, 2, 3].map(|i| save(&format!("part-{i}"), &shard(LINK, &format!("{i}/3"))));
    let mut flipped = shard(LINK, "2/3");
    let at = flipped.len() - 40;
    flipped[at] = if flipped[at] == b'A' { b'B' } else { b'A' };
    let cases = [
        (vec![one.clone(), three.clone()], "Shard 2/3 is missing"),
        (vec![one.clone(), two.clone(), two.clone(), three.clone()], "Shard 2/3 is repeated"),
        (vec![one.clone(), save("short", &shard(LINK, "2/3")[..300]), three.clone()], "short is cut off"),
        (vec![one.clone(), save("empty", b""), three.clone()], "empty is cut off"),
        (vec![one.clone(), save("flipped", &flipped), three.clone()], "flipped is cut off or damaged"),
        (vec![save("other", &shard(&format!("{LINK}&seed=2"), "1/3")), two.clone(), three.clone()], "other is foreign"),
        (vec![one.clone(), two, save("quarter", &shard(LINK, "3/4"))], "quarter is foreign"),
        (vec![one.clone(), save("auto", &shard(&LINK.replace("=5", "=auto"), "2/3")), three], "auto is foreign"),
        (vec![one, save("result", &windthrow(&["run", LINK]))], "result is not a windthrow shard"),
    ];
    for (files, words) in cases {
        let message = refusal(&[vec!["merge"], files.iter().map(String::as_str).collect()].concat());
        assert!(message.contains(words), "{message}");
    }
    assert!(refusal(&["run", LINK, "--shard", "0/3"]).contains("from 1 to N"));
}

#[test]
fn shards_merge_in_the_encodings_that_powershell_saves() {
    let folder = tempfile::tempdir().unwrap();
    let link = "model=miller&sweep=F:0:1:9";
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.into(),
    ];
    for (encode, i) in encodings.into_iter().zip(1..) {
        let shard = String::from_utf8(windthrow(&["run", link, "--shard", &format!("{i}/3")])).unwrap();
        let saved = encode(&format!("\u{feff}{}\r\n", shard.trim_end()));
        std::fs::write(folder.path().join(format!("part-{i}")), saved).unwrap();
    }
    assert!(succeed(&mut shell(folder.path(), "windthrow merge part-*")) == windthrow(&["run", link]));
    let first = folder.path().join("part-1");
    std::fs::write(&first, &std::fs::read(&first).unwrap()[..301]).unwrap();
    assert!(refusal(&["merge", first.to_str().unwrap()]).contains("part-1 is cut off"));
}

/// The message of a command that must be refused when it may have only 2 GB.
#[cfg(target_os = "linux")]
fn refusal_in_little_memory(folder: &Path, command: &str) -> String {
    let output = shell(folder, &format!("ulimit -v 2000000; windthrow --threads 2 {command}")).output().unwrap();
    assert_eq!(output.status.code(), Some(2), "{command}");
    String::from_utf8(output.stderr).unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn what_cannot_fit_in_memory_is_refused_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let huge = "model=wootton-1&sweep=m:0:1:10000,r1:0:1:10000";
    let tiny = windthrow(&["run", &huge.replace("10000", "2"), "--shard", "1/1"]);
    let mut tiny: Value = serde_json::from_slice(&tiny).unwrap();
    tiny["link"] = huge.into();
    std::fs::write(folder.path().join("tiny"), tiny.to_string()).unwrap();
    std::fs::File::create(folder.path().join("film")).unwrap().set_len(3 << 30).unwrap();
    for (command, words) in [
        (format!("run '{huge}'"), "--shard"),
        (format!("run '{}' --format csv", huge.replace("10000", "3000")), "--shard"),
        (format!("run '{huge}' --shard 1/2"), "more shards"),
        ("merge tiny".into(), "tiny is cut off or damaged"),
        ("merge film".into(), "film is not a windthrow shard"),
    ] {
        let message = refusal_in_little_memory(folder.path(), &command);
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_shard_that_is_longer_than_its_opening_merges() {
    let folder = tempfile::tempdir().unwrap();
    let link = "model=miller&sweep=F:0:1:256,I:0:1:256";
    let shard = String::from_utf8(windthrow(&["run", link, "--shard", "1/1"])).unwrap();
    let saved: Vec<u8> = format!("\u{feff}{shard}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(saved.len() > windthrow_core::shard::OPENING_BYTES);
    std::fs::write(folder.path().join("part"), saved).unwrap();
    assert!(succeed(&mut shell(folder.path(), "windthrow merge part")) == windthrow(&["run", link]));
}
