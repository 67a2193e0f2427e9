"""Tables as other programs write them: none is silently misread."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from edge_weights import both_ways, weights

pytestmark = pytest.mark.filterwarnings("error")

PAIRS = [("Ann", "Bo"), ("Bo", "Cy"), ("Cy", "Ann"), ("Ann", "Di")]
NUMBERED = [("5", "7"), ("7", "9"), ("9", "5"), ("5", "3")]
T = 1_400_000_000


def table(row, pairs=PAIRS, head=""):
    """The pairs as text. In the template ``row``, i and n count from 0 and 1, and t is a time."""
    rows = (row.format(u=u, v=v, i=i, n=i + 1, t=T + 61 * i) for i, (u, v) in enumerate(pairs))
    return head + "\n".join(rows)


def unit_weights(pairs):
    return dict.fromkeys(pairs, 1)


@pytest.mark.parametrize(
    ("head", "row", "options"),
    [
        ("Source,Target,Type,Id\n", "{u},{v},Undirected,{i}", {}),
        ("Source,Target,Type\n", "{u},{v},Non orienté", {}),
        ("# This is an undirected, unweighted graph.\n", "{u},{v}", {}),
        ("# directed: false\n", "{u},{v}", {}),
        ("from,to,directed\n", "{u},{v},FALSE", {}),
        ("% sym unweighted\n% 4 4 4\n", "{u} {v} ", {}),
        ("# Undirected graph: x.txt\n# FromNodeId\tToNodeId\n", "{u}\t{v}", {}),
        ("# Undirected graph\n", "{u}\t{v}\n{v}\t{u}", {}),
        ("", "{u},{v}", {"undirected": True}),
        ("% sym unweighted\n", "{u} {v}", {"undirected": True}),
    ],
)
def test_an_undirected_table_gives_each_edge_both_ways(read, head, row, options):
    assert weights(read(table(row, head=head), **options)) == both_ways(unit_weights(PAIRS))


@pytest.mark.parametrize(
    ("head", "options"),
    [
        ("% asym unweighted\n", {}),
        ("# Directed graph, from an undirected one\n", {}),
        ("# undirected: false\n", {}),
        ("# This is not an undirected graph\n", {}),
        ("# Undirected graph\n", {"undirected": False}),
    ],
)
def test_other_comments_leave_the_graph_directed(read, head, options):
    assert weights(read(table("{u} {v}", head=head), **options)) == unit_weights(PAIRS)


@pytest.mark.parametrize("repeats", [1, 20_000])
def test_each_row_has_its_own_direction_and_a_loop_counts_once(read, repeats):
    G = read("Source,Target,Type\n" + "a,b,Directed\nb,c,Undirected\nc,c,Undirected\n" * repeats)
    assert weights(G) == dict.fromkeys([("a", "b"), ("b", "c"), ("c", "b"), ("c", "c")], repeats)


@pytest.mark.parametrize("pairs", [PAIRS, NUMBERED])
@pytest.mark.parametrize(
    ("head", "row"),
    [
        *(("", "{u} {v} {t}" + unit) for unit in ("", ".25", "123", "123456789")),
        ("", "{t}\t{u}\t{v}"),
        ("", "{t}\t{u}\t{v}\t3B\t4A"),
        ("", "3{n}00 {u} {v}"),
        ("", "{u},{v},1,{t}"),
        ("% asym positive\n", "{u} {v} 1 {i}"),
        ("", "{u},{v},2020-03-0{n}"),
        ("", "{u} {v} 2020-03-0{n} 12:00:00"),
        ("", "{u},{v},2020030{n}"),
        ("", "0{n}/03/2020 10:00,{u},{v}"),
        ("", '{u},{v},"Mar {n}, 2020"'),
        ("source,target,seen\n", "{u},{v},{t}"),
        ("t i j\n", "{i} {u} {v}"),
    ],
)
def test_times_are_neither_weights_nor_nodes(read, head, row, pairs):
    with pytest.warns(UserWarning, match="holds times or dates.*flowstability temporal"):
        assert weights(read(table(row, pairs, head))) == unit_weights(pairs)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("a b 1000000000\nb a 2000000000", {}, {("a", "b"): 1e9, ("b", "a"): 2e9}),
        (f"a b {T + 1}\nb a 37", {}, {("a", "b"): T + 1, ("b", "a"): 37}),
        (f"from to weight\na b {T + 1}", {}, {("a", "b"): T + 1}),
        (f"a b {T + 1}", {"weight": 3}, {("a", "b"): T + 1}),
        (f"{T + 1} {T + 2} 3", {}, {(f"{T + 1}", f"{T + 2}"): 3}),
        ("PAR1\tGNAQ", {}, {("PAR1", "GNAQ"): 1}),
        ("1.2.10 3:16 2", {"target": 2}, {("1.2.10", "3:16"): 2}),
        ("2020-01-01 2020-01-02 2", {}, {("2020-01-01", "2020-01-02"): 2}),
        (f"{T + 1} news 3", {}, {(f"{T + 1}", "news"): 3}),
    ],
)
def test_large_weights_and_long_ids_are_no_times(read, text, options, expected):
    assert weights(read(text, **options)) == expected


@pytest.mark.parametrize("pairs", [PAIRS, NUMBERED])
@pytest.mark.parametrize(
    ("head", "row"),
    [
        *(
            (head + "\n", "{u},{v}")
            for head in ["ego,alter", "V1,V2", "X0,X1", "u,v", "gene_a,gene_b"]
        ),
        ("Column1;Column2;Column3\n", "{u};{v};1"),
        ("Var1,Var2,Freq\n", "{u},{v},1"),
        ("TARGET_PAGE,SOURCE_PAGE,kind\n", "{v},{u},x"),
        ("protein1 protein2 n\n", "{u} {v} 1"),
        (",0,1,2\n", "{i},{u},{v},1"),
        ('"","V1","V2"\n', '"{n}","{u}","{v}"'),
        ("Author,Mentioned\n", "{u},{v}"),
        (",who,whom\n", "{i},{u},{v}"),
        ('"who" "whom"\n', '"{n}" "{u}" "{v}"'),
        ('"from" "to"\n', '"{n}" {u} {v}'),
        ('"V1" "V2" "V3"\n', '"{n}" "{u}" "{v}" 1'),
    ],
)
def test_titles_and_row_numbers_are_no_edges(read, head, row, pairs):
    assert weights(read(table(row, pairs, head))) == unit_weights(pairs)


@pytest.mark.parametrize(
    ("head", "row", "pairs"),
    [
        ("0,1,2\n", "{u},{v},1", PAIRS),
        ("", '"{n}" {u} {v}', NUMBERED),
        ("", '"{n}" "{u}" "{v}" 1', PAIRS),
        ("", "{i},{u},{v}", PAIRS),
    ],
)
def test_bare_titles_and_row_numbers_are_told_by_the_rows(read, head, row, pairs):
    assert weights(read(table(row, pairs, head))) == unit_weights(pairs)


@pytest.mark.parametrize(
    "pairs",
    [
        [("V1", "V2"), ("V3", "V4")],
        [("u", "v"), ("x", "y")],
        [("head", "tail"), ("tail", "dog")],
        [("0", "1"), ("2", "3")],
        [("name", "word"), ("word", "sound")],
    ],
)
def test_names_that_could_be_titles_stay_edges(read, pairs):
    assert weights(read(table('"{u}","{v}"', pairs))) == unit_weights(pairs)


@pytest.mark.parametrize(
    ("first", "rest"),
    [
        ("who,whom", table("{u},{v}")),
        ("0,1,2", "1,2,5\n2,3,1\n3,1,1\n"),
        ("5 5 6", "1 2 1\n" * 6),
        ("5 6", "1 2\n" * 6),
    ],
)
def test_a_first_row_that_may_be_no_edge_gets_a_warning(read, first, rest):
    with pytest.warns(UserWarning, match="the first row.*is read as an edge.*--header"):
        assert first.replace(",", " ").split()[0] in read(f"{first}\n{rest}")
    assert weights(read(f"{first}\n{rest}", header=True, weight=False)) == weights(
        read(rest, header=False, weight=False, format="edgelist")
    )


@pytest.mark.parametrize("repeats", [1, 30_000])
def test_a_bare_na_among_quoted_names_is_missing(read, repeats):
    rows = '"a","NA",2\n"b",NA,1\n"x,NA,y","a",NA\n' * repeats
    with pytest.warns(UserWarning, match="missing") as caught:
        G = read('"from","to","n"\n' + rows)
    assert (list(G), len(caught)) == (["a", "NA", "b", "x,NA,y"], 2)
    assert weights(G) == {("a", "NA"): 2 * repeats, ("x,NA,y", "a"): repeats}


def test_na_among_numbers_is_missing_if_r_wrote_it(read):
    rows = "1,2\n2,3\n3,NA\n"
    with pytest.warns(UserWarning, match="1 row with a missing node"):
        assert list(read('"from","to"\n' + rows)) == ["1", "2", "3"]
    with pytest.warns(UserWarning, match="If it means missing"):
        assert list(read("from,to\n" + rows)) == ["1", "2", "3", "NA"]


def test_ids_that_a_program_wrote_as_floats_are_one_node(read):
    with pytest.warns(UserWarning, match="'2.0' and '2' are taken for one"):
        G = read("source,target\n1,2.0\n2,1e+05\n100000,1.0\n")
    assert weights(G) == unit_weights([("1", "2"), ("2", "100000"), ("100000", "1")])
    with pytest.warns(UserWarning, match="the same number, but two nodes"):
        assert list(read("1,2\n1.0,2\n")) == ["1", "2", "1.0"]
    assert list(read("1.0,2.0\n")) == ["1.0", "2.0"]


A = np.array([[0, 2, 0, 0], [0, 0, 1, 0], [4, 0, 0, 0], [0, 1.5, 0, 0]])
FRAME = pd.DataFrame(A, list("abcd"), list("abcd"))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (FRAME.to_csv(), "abcd"),
        (FRAME[list("dbca")].to_csv(index_label="Id"), "abcd"),
        (FRAME.to_csv(sep=";", decimal=","), "abcd"),
        (FRAME.replace(0, np.nan).to_csv(), "abcd"),
        (FRAME.to_csv(sep=" ", index_label=False, quoting=2), "abcd"),
        (FRAME.to_csv(index=False), "abcd"),
        (FRAME.to_csv(header=False), "abcd"),
        (FRAME.to_csv(header=False, index=False), "0123"),
        (FRAME.to_csv(header=False, index=False, sep=" ", float_format="%.18e"), "0123"),
        (pd.DataFrame(A).to_csv(), "0123"),
        (pd.DataFrame(A).to_csv(index=False), "0123"),
        (pd.DataFrame(A, list("1234"), ["V1", "V2", "V3", "V4"]).to_csv(), "1234"),
        (pd.DataFrame(A, list("5678"), ["X5", "X6", "X7", "X8"]).to_csv(), "5678"),
    ],
)
def test_an_adjacency_matrix_has_its_sources_in_rows(read, text, names):
    assert weights(read(text)) == {(names[i], names[j]): A[i, j] for i, j in np.argwhere(A)}


def test_a_small_square_may_be_a_matrix_or_a_list(read):
    text = "0,2,1\n3,0,4\n5,0,0\n"
    with pytest.raises(ValueError, match="--format matrix"):
        read(text)
    assert weights(read(text, format="matrix"))["1", "2"] == 4
    assert weights(read(text, format="edgelist"))["3", "0"] == 4
    assert weights(read("1,2,1\n2,3,4\n3,1,2\n"))["2", "3"] == 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Id,Label\nann,Ann\nbo,Bo\n", "a table of nodes"),
        ("Id,Label,degree\n1,1,3\n2,2,5\n", "a table of nodes"),
        ("name\tgroup\nAnn\t1\nBo\t1\n", "a table of nodes"),
        ("node,error\nAnn,1\n", "a table of nodes"),
        ("Id,Label,start,end\nann,Ann,1,2\n", "a table of nodes"),
        (",name,pos_x,pos_y\n0,Ann,1,2\n1,Bo,2,3\n", "a table of nodes"),
        (",a,b,c\na,0,1,0\nb,x,0,1\nc,1,0,0\n", "line 3: the weight 'x'"),
        (",a,b,c\na,0,1,0\nb,1,0,1\n", "share only some of their names"),
        ('[{"id": "a", "label": "A"}]', "a table of nodes"),
        ("1 1 0\n0 1 1\n1 0 1\n", "could be an adjacency matrix"),
        ("a likes b\n", "line 1: the weight 'b' .*--target 3"),
        ("Ann\nBo\nCy\n", "a list of nodes"),
        ("source,target\n", "no edges, but only a header"),
        ("*Vertices 2\n", "no edges, but only nodes"),
        ("a,b,0\n", "no edges, but only weights of zero"),
    ],
)
def test_the_command_says_what_a_file_that_is_no_edge_list_is(read_with_summary, text, cause):
    with pytest.raises(ValueError, match=rf"edges\.csv.*{cause}"):
        read_with_summary(text)


def test_a_column_of_relations_is_pointed_out(read):
    with pytest.warns(UserWarning, match=r"several relations \('likes', 'avoids'\)"):
        read("source,target,relation\na,b,likes\nb,a,avoids\n")


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["Zoë", "Åsa", "François", "Müller"]),
        ("cp1250", ["Łukasz", "Małgorzata", "Paweł", "Wałęsa"]),
        ("cp1251", ["Александр", "Мария", "Дмитрий", "Наталья"]),
        ("cp932", ["さくら", "たなか", "山田太郎", "すずき"]),
    ],
)
def test_a_guessed_code_page_gets_a_warning_and_applies_to_the_errors_file(read, page, names):
    content = "{},{}\n{},{}\n".format(*names).encode(page)
    with pytest.warns(UserWarning, match=f"code page {page} is assumed.*--encoding"):
        G = read(content, errors=f"{names[0]},2\n".encode(page))
    assert (list(G), G.nodes[names[0]]) == (names, {"error": 2})
    assert list(read(content, encoding=page)) == names


def test_utf8_with_a_stray_byte_is_not_taken_for_a_code_page(read):
    with pytest.raises(ValueError, match=r"line 2: .*--encoding"):
        read("Zoë,Åsa\n".encode() + "Zoë,b\n".encode("cp1252"))


def test_a_comment_that_mentions_undirected_only_gets_a_warning(read):
    with pytest.warns(UserWarning, match="edges count one way.*--undirected"):
        assert weights(read(table("{u} {v}", head="# Undirected copy in b.txt\n"))) == unit_weights(
            PAIRS
        )


@pytest.mark.parametrize("pairs", [PAIRS, NUMBERED])
@pytest.mark.parametrize(
    ("head", "header"),
    [
        *product(["tail,head", "prey,predator", "buyer,seller", "gene_b,gene_a"], [None, True]),
        *product(["s,t", "start,end", "t,h", "start,stop", "callee,caller"], [True]),
    ],
)
def test_titles_that_name_no_direction_are_taken_in_order(read, head, header, pairs):
    assert weights(read(table("{u},{v},1", pairs, f"{head},w\n"), header=header)) == unit_weights(
        pairs
    )


def test_titles_that_name_a_direction_decide(read):
    assert weights(read(table("{v},{u}", head="callee,caller\n"))) == unit_weights(PAIRS)
    assert weights(read(table("{v},{u}", head="to_page,from_page\n"), header=True)) == unit_weights(
        PAIRS
    )


def test_long_ids_before_short_ones_stay_nodes_with_a_warning(read):
    with pytest.warns(UserWarning, match="column 1 is read as nodes.*--source 2"):
        G = read(f"{T + 1},17,3\n{T + 2},4,1\n{T + 9},19,4\n")
    assert weights(G)[f"{T + 1}", "17"] == 3


def test_too_few_titles_above_a_matrix_are_refused(read):
    with pytest.raises(ValueError, match="needs a name of its own"):
        read("x y z\nAnn 2 0 1 0 3 0\n", format="matrix")
