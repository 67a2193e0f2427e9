"""Edge lists and errors files as delimited text."""

import gzip

import pytest
from edge_weights import weights

from nx_flowstability._reading.read import read_graph

EDGES = {("Zoë", "b"): 1.5, ("b", "c"): 2.0, ("c", "Zoë"): 3.0}
CSV = "source,target,weight\nZoë,b,1.5\nb,c,2\nc,Zoë,3\n"
NO_HEADER = CSV.partition("\n")[2]


@pytest.mark.parametrize(
    "content",
    [
        *(
            text.replace(",", delimiter)
            for text in (CSV, NO_HEADER)
            for delimiter in [*",;\t |", " , ", "   "]
        ),
        *(CSV.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
        *(CSV.replace("\n", end) for end in ["\r\n", "\r", "\n\n", ",\n,,\n"]),
        *(top + CSV for top in ["My network\n\n", "Links,,\n", "# a, b\n% c\n", "sep=,\n", "#"]),
        gzip.compress(CSV.encode(), mtime=0),
        NO_HEADER.replace(",", ";").replace(".", ","),
        "Count,Year,TO,From\n1.5,2020,b,Zoë\n2,2020,c,b\n3,2021,Zoë,c\n",
        ",source,target,weight\n0,Zoë,b,1.5\n1,b,c,2\n2,c,Zoë,3\n",
        'from,to,count,note\nZoë,b,"1,5","x\n#y"\nb,c,2\nc,Zoë,3,\n',
        "Zoë b 1\n# note\nb\tc 2\nc Zoë 3\nZoë b .5",
    ],
)
def test_every_dialect_gives_the_same_graph(read, content):
    G = read(content)
    assert G.pending_adjacency() is not None
    assert list(G) == ["Zoë", "b", "c"]
    assert weights(G) == EDGES


def test_names_stay_as_typed(read):
    G = read('007,7\nNA,null\n1e5,"Smith, J."\nC#,=1+1\n')
    assert list(G) == ["007", "7", "NA", "null", "1e5", "Smith, J.", "C#", "=1+1"]


@pytest.mark.parametrize(
    ("content", "flag", "options", "expected"),
    [
        ("a;b;1,234\n", "--decimal ,", {"decimal": ","}, {("a", "b"): 1.234}),
        ("a;b;1.234\n", "--decimal ,", {"decimal": ","}, {("a", "b"): 1234}),
        ("a,b;c\n", "--delimiter comma", {"delimiter": "comma"}, {("a", "b;c"): 1}),
        ("a b 1,5\n", "--delimiter space", {"delimiter": " "}, {("a", "b"): 1.5}),
        ("x,y\n1,2\n", "--header", {"header": True}, {("1", "2"): 1}),
        ("x,y\n1,2\n", "--no-header", {"header": False}, {("x", "y"): 1, ("1", "2"): 1}),
        ("from,to,likes\na,b,4\n", "--weight likes", {"weight": "likes"}, {("a", "b"): 4}),
        ("a b 4 99\n", "--weight 3", {"weight": "3"}, {("a", "b"): 4}),
        ("a b 4 99\n", "--no-weight", {"weight": False}, {("a", "b"): 1}),
        ("#c,d\n", "--comments ''", {"comments": ""}, {("#c", "d"): 1}),
        ("a,b\n#c,d\n", "--comments ''", {"comments": ""}, {("a", "b"): 1, ("#c", "d"): 1}),
        ("a,b\n#c,d\n", "--comments '#%'", {"comments": "#%"}, {("a", "b"): 1}),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(read, content, flag, options, expected):
    with pytest.raises(ValueError, match=flag):
        read(content)
    assert weights(read(content, **options)) == expected


def test_columns_are_chosen_by_title(read):
    G = read("B,A,n\nb,a,2\n", source="a", target="B", weight="n")
    assert weights(G) == {("a", "b"): 2}
    with pytest.raises(ValueError, match="no column is called 'n'; the columns are 'source'"):
        read(CSV, weight="n")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a", "has no target"),
        ("a,b,1,5", "4 cells"),
        ("a,b,many", "'many' is not a number"),
        ("a,b,nan", "'nan' is not a number"),
        ("a,b,-1", "not negative"),
        ("a,b,1e999", "must be finite"),
        ('a,b,"1,5"', "same mark"),
        ('a,"b,1', "never closed"),
    ],
)
@pytest.mark.parametrize("repeats", [1, 6000])
def test_a_bad_row_is_reported_with_file_line_and_cause(read, row, cause, repeats):
    with pytest.raises(ValueError, match=rf"edges\.csv, line {3 * repeats + 7}: .*{cause}"):
        read(f"{CSV}{NO_HEADER * repeats}\n# note\n{row}\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no rows"),
        (gzip.compress(CSV.encode(), mtime=0)[:-9], "gzip"),
        (gzip.compress(b"\n" * 2**24, mtime=0), "times its size"),
        (b"PK\x03\x04", "spreadsheet"),
    ],
    ids=["empty", "cut", "bomb", "zip"],
)
def test_a_file_that_holds_no_table_is_refused(read, content, cause):
    with pytest.raises(ValueError, match=rf"edges\.csv: .*{cause}"):
        read(content)


@pytest.mark.parametrize(
    "errors",
    ["node,error\nb,0.5\nz,2\nc,\n", "b 0.5\nz 2\n", "b;0,5\nz;2\n", "Error\tID\n.5\tb\n2\tz\n"],
)
def test_nodes_of_the_errors_file_join_the_graph(read, errors):
    G = read(CSV, errors, delimiter=",")
    assert G.pending_adjacency().shape == (4, 4)
    assert dict(G.nodes(data="error")) == {"Zoë": None, "b": 0.5, "c": None, "z": 2}


@pytest.mark.parametrize("errors", ["b,1,2\n", "node,in_error,error\nb,2,1\n"])
def test_a_third_column_holds_in_errors(read, errors):
    assert read(CSV, errors).nodes["b"] == {"error": 1, "in_error": 2}


def test_errors_alone_make_a_graph_without_edges(read):
    assert dict(read("source,target\n", "a,1\n").nodes(data="error")) == {"a": 1}


@pytest.mark.parametrize(
    ("errors", "cause"),
    [
        ("b,1\nTotal,1\n", "a sum"),
        ("x,1\n", "none of its names"),
        ("b,1\nc,-2\n", "line 2"),
        ("b,1\nc,1\nd\n", "no error"),
    ],
)
def test_a_bad_errors_file_is_named(read, errors, cause):
    with pytest.raises(ValueError, match=rf"errors\.csv.*{cause}"):
        read(CSV, errors)


def test_the_description_says_what_was_read(read_with_summary):
    _, description = read_with_summary("a b\na b\n", "a,1\nz,0\n")
    assert str(description).endswith(
        "(edgelist, utf-8, space-separated, no header): source from column 1, "
        "target from column 2, no weights\n"
        "3 nodes, 1 edge from 2 rows; 1 node with errors; 1 node only in the errors file"
    )


def test_email_eu_core_reads_as_it_is(data_dir):
    G = read_graph(data_dir / "email-Eu-core.txt")
    assert (len(G), G.number_of_edges()) == (1005, 25571)


@pytest.mark.parametrize("twin", ["São\xa0Paulo", "Sa\u0303o Paulo", "São  Paulo"])
def test_names_that_only_look_alike_are_two_nodes_with_a_warning(tmp_path, twin):
    path = tmp_path / "links.csv"
    path.write_text(f"source,target\nSão Paulo,Rio\nRio,{twin}\n", encoding="utf-8")
    with pytest.warns(UserWarning, match=r"links\.csv: .* look alike"):
        assert list(read_graph(path)) == ["São Paulo", "Rio", twin]


@pytest.mark.parametrize("repeats", [1, 40_000])
def test_a_blank_node_leaves_its_row_out_and_a_blank_weight_is_one(read, repeats):
    with pytest.warns(UserWarning, match="missing") as caught:
        G = read("from,to,weight\n" + "a,b,2\nb,c,\nd,,5\n ,a,1\n" * repeats)
    assert weights(G) == {("a", "b"): 2 * repeats, ("b", "c"): repeats}
    assert list(G) == ["a", "b", "c", "d"]
    assert f"missing in {repeats:,} row" in str(caught[0].message)
    assert f"{2 * repeats:,} rows with a missing node" in str(caught[1].message)


@pytest.mark.parametrize("repeats", [2, 300, 100_000])
def test_only_some_rows_need_a_weight(read, repeats):
    with pytest.warns(UserWarning, match=f"missing in {2 * repeats:,} rows"):
        G = read("a b\nb a\n" * repeats + "b c 2.5\n")
    assert weights(G) == {("a", "b"): repeats, ("b", "a"): repeats, ("b", "c"): 2.5}


@pytest.mark.parametrize(
    ("one", "other", "message"),
    [
        ("Ash", "ash", "'Ash' and 'ash' look alike"),
        ("A1", "Ａ１", "look alike"),
        ("x@y.org", "u@y.org; x@y.org", "'u@y.org; x@y.org' is one node"),
        ("Bo", "Cy; Bo", "'Cy; Bo' is one node"),
    ],
)
def test_a_name_that_is_probably_not_meant_stays_with_a_warning(read, one, other, message):
    with pytest.warns(UserWarning, match=message):
        assert list(read(f"from,to\nCy,{one}\nCy,{other}\n")) == ["Cy", one, other]


@pytest.mark.parametrize("twin", ["B", "Zoe\u0308"])
def test_a_name_in_the_errors_file_that_looks_like_a_node_gets_a_warning(read, twin):
    with pytest.warns(UserWarning, match=r"errors\.csv: .* look alike"):
        assert twin in read(CSV, f"c,1\n{twin},2\n")


def test_words_in_a_note_or_a_title_are_no_header(read):
    assert weights(read("Links from May to June\nfrom to\na b\n")) == {("a", "b"): 1}
    text = "who,whom,note\n" + 'a,b,"open from dusk to dawn"\n' * 3
    assert weights(read(text, header=True, weight=False)) == {("a", "b"): 3}


@pytest.mark.parametrize("titles", ["from,to,count", "ego,alter,weight"])
@pytest.mark.parametrize("caption", ["Visits, spring 2020", "Visits, by door, spring\n\nDraft"])
def test_a_title_that_holds_the_delimiter_is_skipped(read, caption, titles):
    assert weights(read(f"{caption}\n{titles}\n{NO_HEADER}")) == EDGES


@pytest.mark.parametrize("titles", ["from,to", "ego,alter"])
def test_a_title_that_could_be_an_edge_is_skipped_with_a_warning(read, titles):
    with pytest.warns(UserWarning, match="'Visits, spring' is skipped"):
        assert list(read(f"Visits, spring\n{titles}\nb,c\nc,d\n")) == ["b", "c", "d"]


def test_an_edge_above_words_that_could_be_titles_is_no_title(read):
    assert len(read("b,c\nparent,child\nc,d\n")) == 5
    with pytest.raises(ValueError, match="could be a header or data"):
        read("b,c\nfrom,to\nc,d\n")
    assert read(CSV + "eps,b,1\n", "b,1\neps,2\n").nodes["b"] == {"error": 1}


@pytest.mark.parametrize("titles", ["node,error", "person,error"])
@pytest.mark.parametrize("caption", ["Errors", "Lost visits,\n,", "Lost visits, estimated"])
def test_a_title_above_the_errors_is_skipped(read, caption, titles):
    assert read(CSV, f"{caption}\n{titles}\nb,4\n").nodes["b"] == {"error": 4}


def test_several_titles_above_a_matrix_are_skipped(read):
    assert weights(read("Visits\nDraft\n,p,q\np,0,1\nq,2,0\n")) == {("p", "q"): 1, ("q", "p"): 2}


@pytest.mark.parametrize("n_lone_pairs", [0, 1, 30])
def test_unknown_titles_get_a_warning_beside_other_isolated_edges(read, n_lone_pairs):
    rows = [f"Bee {i},Flower {j}\n" for i in range(3) for j in range(3)]
    rows += [f"Moth {i},Lamp {i}\n" for i in range(n_lone_pairs)]
    with pytest.warns(UserWarning, match=r"first row \('bees', 'flowers'\).*--header"):
        read("bees,flowers\n" + "".join(rows))


@pytest.mark.filterwarnings("error")
def test_an_isolated_edge_like_the_others_is_no_header(read):
    assert len(read("".join(f"moth{i},lamp{i}\n" for i in range(6)))) == 12


def test_hexadecimal_names_in_a_large_table_stay_as_typed(read):
    names = ["0xfffffff0", "0xfffffff1", "4294967280"]  # the first and the last are one number
    G = read("from,to\n" + f"{names[0]},{names[1]}\n{names[2]},{names[0]}\n" * 13_000)
    assert list(G) == names


@pytest.mark.parametrize(
    ("errors", "options", "expected"),
    [
        ('b,"1,500"\n', {"decimal": "."}, 1500),
        ("who,lost\nb,3\n", {"header": True}, 3),
        ("node,error\nb,3\n".encode("utf-16-le"), {"encoding": "utf-16-le"}, 3),
    ],
)
def test_an_option_of_the_edges_settles_a_doubt_about_the_errors(read, errors, options, expected):
    edges = CSV.encode(options.get("encoding", "utf-8"))
    assert read(edges, errors, **options).nodes["b"] == {"error": expected}


def test_a_negative_weight_is_refused_with_the_way_out(read):
    with pytest.raises(ValueError, match=r"line 5.*To leave such edges out"):
        read(CSV + "b,d,-1\n")
