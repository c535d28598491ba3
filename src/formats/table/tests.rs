use super::Table;

fn read(text: &str) -> String {
    let spelt = |row: crate::kinetics::Condition| {
        Vec::from_iter(
            row.iter()
                .map(|(name, value)| format!("{}={value}", name.spelling())),
        )
        .join(" ")
    };
    Table::read(text).map_or_else(
        |error| error.to_string(),
        |table| Vec::from_iter(table.conditions().into_iter().map(spelt)).join("; "),
    )
}

#[test]
fn every_usual_way_of_saving_reads_alike() {
    for text in [
        "a,d\n1.5,0.5\n1000,4",
        "Run 7, March\r\n\r\n\"a\",\"d\"\r\n\"1,5\",\"0,5\"\r\n,\r\n1e3,4\r\n",
        "sep=;\na;d;\n1,5;50%;\n1.000,0;4;\n",
        "Run;7\ra\td\r1.5\t.5\r1 000\t+4\r",
        "# comment\n,a,d,sample\n0,1.500,0.5,first\n1,1000,4,second",
        "a;d\n1.500;0.5\n1'000;4",
    ] {
        assert_eq!(read(text), "a=3/2 d=1/2; a=1000 d=4", "{text}");
    }
    assert_eq!(read("T\n1,5\n−2,25"), "T=3/2; T=-9/4");
    assert_eq!(read("a,b\n1,\nNA,2"), "a=1; b=2");
}

#[test]
fn what_is_doubtful_is_refused_with_its_cell() {
    for (text, start) in [
        ("title\n\na;b\n0,5;1.250", "cell B4: `1.250` is ambiguous"),
        ("a,b\n\"1,250\",2", "cell A2: `1,250` is ambiguous"),
        ("T,b\n500 K,2", "cell A2: `500 K` is no number"),
        (
            "a,b\n1,5,2",
            "cell C2: `2` stands in a column without a name",
        ),
        ("a,a\n1,2", "cell B1: there is already"),
        ("a,b\n1,1e999999", "cell B2"),
        ("1,2\n3,4", "a table needs"),
    ] {
        assert!(read(text).starts_with(start), "{text}: {}", read(text));
    }
}
