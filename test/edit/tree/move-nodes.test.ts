import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { linesOf } from "../../../src/config/syntax/tree.js";
import { insertNode, parse, print, removeNode, walk } from "../../../src/index.js";
import { mutatedConfig, OFFICE, tagSoup } from "../../support/generators.js";
import { runs } from "../../support/needs.js";

const nodesOf = (tree) => [...walk(tree)].map(({ node }) => node);
const nodeOf = (text) => parse(text).children[0];

/** The text after `change`, which gets the tree and a function that finds a directive or a block by its name. */
function changed(text, change, options = {}) {
  const tree = parse(text, options);
  change(tree, (name) => nodesOf(tree).find((node) => (node.open ?? node).name?.text === name));
  return print(tree);
}

describe("comments", () => {
  const moveToEnd = (text) => changed(text, (tree, find) => insertNode(tree, find("A"), { into: tree }));

  it.each([
    ["directly above", "# a\n# b\nA 1 # c\nB 2\n", "B 2\n# a\n# b\nA 1 # c\n"],
    ["above a blank line", "# top\n\n# a\nA 1\nB 2\n", "# top\n\nB 2\n# a\nA 1\n"],
    ["in the file's banner", "#\n# top\n#\n# a\nA 1\nB 2\n", "#\n# top\n#\nB 2\n# a\nA 1\n"],
    [
      "that suppress it from afar",
      "# cupsconf-disable-next-line\n\nA 1\nB 2\n",
      "\nB 2\n# cupsconf-disable-next-line\nA 1\n",
    ],
    [
      "that suppress the file",
      "# cupsconf-disable-file x\n# a\nA 1\nB 2\n",
      "# cupsconf-disable-file x\nB 2\n# a\nA 1\n",
    ],
  ])("a move handles those %s", (_, before, after) => {
    expect(moveToEnd(before)).toBe(after);
  });

  it("before is above the neighbour's comments", () => {
    const change = (tree, find) => insertNode(tree, nodeOf("C 3"), { before: find("B") });
    expect(changed("A 1\n# b\nB 2", change)).toBe("A 1\nC 3\n# b\nB 2");
  });

  it("a comment is removed alone", () => {
    expect(changed("# a\n# b\nA 1\n", (tree) => removeNode(tree, tree.children[1]))).toBe("# a\nA 1\n");
  });

  it("removeNode gives what another tree can take", () => {
    const source = parse("A 1\n# b\nB 2\n");
    const change = (tree, find) => insertNode(tree, removeNode(source, source.children[2]), { into: find("Policy") });
    expect(changed("<Policy p>\n</Policy>\n", change)).toBe("<Policy p>\n  # b\n  B 2\n</Policy>\n");
    expect(print(source)).toBe("A 1\n");
  });

  it.each(["before", "after"])("a node that is put %s itself stays", (side) => {
    const text = "A 1\n# b\nB 2\nC 3\n";
    expect(changed(text, (tree, find) => insertNode(tree, find("B"), { [side]: find("B") }))).toBe(text);
  });
});

describe("white space", () => {
  it("a new block gets the file's indentation at every depth, and its line ends", () => {
    const limit = nodeOf("<Limit All>\n  # why\n\n  Order deny,allow\n</Limit>");
    const change = (tree, find) => insertNode(tree, limit, { into: find("Policy") });
    expect(changed("<Location />\r\n\tA 1\r\n</Location>\r\n<Policy p>\r\n</Policy>", change)).toBe(
      "<Location />\r\n\tA 1\r\n</Location>\r\n<Policy p>\r\n\t<Limit All>\r\n\t\t# why\r\n\r\n\t\tOrder deny,allow\r\n\t</Limit>\r\n</Policy>",
    );
  });

  it("a block that moves keeps the layout inside it", () => {
    const change = (tree, find) => insertNode(tree, find("Limit"), { before: find("Policy") });
    expect(changed("<Policy p>\n  # l\n  <Limit All>\n     A 1\n  </Limit>\n</Policy>\n", change)).toBe(
      "# l\n<Limit All>\n   A 1\n</Limit>\n<Policy p>\n</Policy>\n",
    );
  });

  it("a template's markup is not copied as indentation", () => {
    const change = (tree, find) => insertNode(tree, nodeOf("B 2"), { after: find("A") });
    expect(changed(" {% if x %}A 1{% endif %}\n", change, { template: true })).toBe(
      " {% if x %}A 1{% endif %}\n B 2\n",
    );
  });

  it("an empty file takes a node", () => {
    expect(changed("", (tree) => insertNode(tree, nodeOf("  A 1"), { into: tree }))).toBe("A 1\n");
  });
});

it("a new value is UTF-8 in a file with a Latin-1 byte, and a line that moves keeps its bytes", () => {
  const tree = parse(Buffer.from("A B\xfcro\n", "latin1"));
  insertNode(tree, nodeOf("Require group drück # €"), { into: tree });
  insertNode(tree, tree.children[0], { into: tree });
  const expected = Buffer.concat([Buffer.from("Require group drück # €\n"), Buffer.from("A B\xfcro\n", "latin1")]);
  expect(Buffer.from(print(tree))).toEqual(expected);
});

describe("a change that is refused leaves the tree as it was", () => {
  const TEXT = "A 1\n<Policy p>\n<Limit All>\n</Limit>\n</Policy>\n<Location />\nB 2\n";
  it.each([
    [
      "a block into itself",
      "invalid-option",
      (tree, find) => insertNode(tree, find("Policy"), { into: find("Limit") }),
    ],
    ["into a directive", "invalid-option", (tree, find) => insertNode(tree, find("B"), { into: find("A") })],
    [
      "beside a node of another tree",
      "invalid-option",
      (tree, find) => insertNode(tree, find("A"), { after: nodeOf("C") }),
    ],
    ["two places", "invalid-option", (tree, find) => insertNode(tree, find("A"), { after: find("B"), into: tree })],
    ["no place", "invalid-option", (tree, find) => insertNode(tree, find("A"))],
    ["text for a node", "invalid-option", (tree) => insertNode(tree, "C 3", { into: tree })],
    ["removing a node of another tree", "invalid-option", (tree) => removeNode(tree, nodeOf("A 1"))],
    [
      "after an unclosed block",
      "broken-blocks",
      (tree, find) => insertNode(tree, find("A"), { after: find("Location") }),
    ],
  ])("%s", (_, code, change) => {
    const attempt = (tree, find) => expect(() => change(tree, find)).toThrow(expect.objectContaining({ code }));
    expect(changed(TEXT, attempt)).toBe(TEXT);
  });
});

describe("after any moves, inserts and removals", () => {
  const SNIPPETS = [
    "MaxJobs 5",
    "# new\n",
    "\n",
    "# why\n\tAllow all # beside\r\n",
    "<Location /new>\n # inside\n Order allow,deny\n</Location>",
    "<Limit GET>\r</Limit>\r",
  ];
  const step = fc.record({
    action: fc.constantFrom("move", "insert", "remove"),
    side: fc.constantFrom("before", "after", "into"),
    subject: fc.nat(),
    target: fc.nat(),
  });
  const commented = OFFICE.replace(/^[ \t]*\S.*\n/gm, (line, at) => (at % 3 === 0 ? `# at ${at}\n${line}` : line));
  const withLineEnds = fc
    .tuple(
      fc.constantFrom(commented, commented.trimEnd()),
      fc.array(fc.constantFrom("\n", "\r\n", "\r"), { minLength: 1 }),
    )
    .map(([text, ends]) => text.replace(/\n/g, (_, at) => ends[at % ends.length]));

  /** The nodes without the fields that describe the text as it was parsed. */
  const POSITIONS = ["start", "end", "line", "column"];
  const contentOf = (tree) =>
    JSON.stringify(tree.children, (key, value) => (POSITIONS.includes(key) ? undefined : value));
  const commentsOf = (nodes) => linesOf(nodes).flatMap(({ comment }) => comment?.text ?? []);

  /** The comments in a node, and in the comment lines directly above it. */
  function commentsThatMayGo(tree, node) {
    const { parents } = [...walk(tree)].find((visit) => visit.node === node);
    const siblings = (parents.at(-1) ?? tree).children;
    const own = [node];
    const takesComments = node.type !== "comment" && node.type !== "blank";
    for (let at = siblings.indexOf(node) - 1; takesComments && siblings[at]?.type === "comment"; at--)
      own.push(siblings[at]);
    return commentsOf(own);
  }

  /** Makes one step, and keeps `expected` at the comments that the tree should now have. */
  function apply(tree, { action, side, subject, target }, expected) {
    const pick = (items, number) => items[number % items.length];
    const nodes = nodesOf(tree);
    const parents = [tree, ...nodes.filter(({ type }) => type === "block")];
    const place =
      side === "into" || nodes.length === 0 ? { into: pick(parents, target) } : { [side]: pick(nodes, target) };
    if (action === "insert" || nodes.length === 0) {
      const { children } = parse(pick(SNIPPETS, subject));
      insertNode(tree, children, place);
      expected.push(...commentsOf(children));
    } else if (action === "move") {
      insertNode(tree, pick(nodes, subject), place);
    } else {
      const mayGo = commentsThatMayGo(tree, pick(nodes, subject));
      const gone = commentsOf(removeNode(tree, pick(nodes, subject)));
      expect(mayGo).toEqual(expect.arrayContaining(gone));
      for (const comment of gone) expected.splice(expected.indexOf(comment), 1);
    }
  }

  it("the printed tree parses to the same nodes, and no comment is lost but a removed node's own", () => {
    let made = 0;
    let refused = 0;
    const files = fc.oneof({ weight: 3, arbitrary: withLineEnds }, mutatedConfig, tagSoup);
    const property = fc.property(files, fc.array(step, { minLength: 1, maxLength: 12 }), (text, steps) => {
      const tree = parse(text);
      const expected = commentsOf(tree.children);
      for (const one of steps) {
        const before = print(tree);
        try {
          apply(tree, one, expected);
          made++;
        } catch (error) {
          if (error.code !== "broken-blocks" && !/inside itself/.test(error.message)) throw error;
          expect(print(tree)).toBe(before);
          refused++;
        }
      }
      const reparsed = parse(print(tree));
      expect(contentOf(reparsed)).toBe(contentOf(tree));
      expect(commentsOf(reparsed.children).sort()).toEqual(expected.sort());
    });
    fc.assert(property, runs(1500));
    expect(refused).toBeLessThan(made / 4);
  });
});
