import { BLOCK_KINDS } from "../../../grammar/block-kinds.js";
import { arrayOf, ENCODING, HEADER, ONE_LINE, object, ref, root, type Schema } from "./schema.js";

const OFFSET: Schema = {
  type: "integer",
  minimum: 0,
  description: "An offset into the text, in UTF-16 code units. Importing ignores it.",
};
const RANGE: Record<string, Schema> = { start: OFFSET, end: OFFSET };

const DERIVED: Schema = {
  description: "A node from parse has this field. Exporting leaves it out, and importing ignores it.",
};

function token(type: string | string[]): Schema {
  return {
    ...object({ space: ONE_LINE, text: ONE_LINE, placeholder: { const: true }, ...RANGE }, ["space", "text"]),
    type,
  };
}

function line(types: string[], parts: Record<string, Schema>, derived: Record<string, Schema> = {}): Schema {
  const ending = { comment: ref("optionalToken"), trailing: ONE_LINE, eol: { enum: ["\n", "\r\n", "\r", ""] } };
  const position = { line: { type: "integer", minimum: 1 }, column: DERIVED, ...RANGE };
  return object({ type: { enum: types }, ...position, ...parts, ...derived, ...ending }, [
    "type",
    ...Object.keys(parts),
    ...Object.keys(ending),
  ]);
}

function when(types: string[], definition: string): Schema {
  // biome-ignore lint/suspicious/noThenProperty: the JSON Schema keyword
  return { if: { required: ["type"], properties: { type: { enum: types } } }, then: ref(definition) };
}

export function treeSchema(): Schema {
  const children = arrayOf(ref("node"));
  const args = arrayOf(ref("token"));
  return root("The lossless tree of a CUPS configuration", {
    ...object({ ...HEADER, type: { const: "file" }, encoding: ENCODING, children }, [
      "formatVersion",
      "type",
      "encoding",
      "children",
    ]),
    definitions: {
      token: token("object"),
      optionalToken: token(["object", "null"]),
      emptyLine: line(["blank", "comment"], {}),
      directive: line(["directive"], { name: ref("token"), args }, { value: DERIVED, problem: DERIVED }),
      tag: line(["tag"], { opener: ref("token"), name: ref("token"), args, closer: ref("optionalToken") }),
      block: object(
        {
          type: { const: "block" },
          kind: { enum: [...BLOCK_KINDS, null] },
          path: DERIVED,
          name: DERIVED,
          names: DERIVED,
          line: DERIVED,
          column: DERIVED,
          ...RANGE,
          open: ref("tag"),
          children,
          close: { if: { type: "null" }, else: ref("tag") },
        },
        ["type", "open", "children", "close"],
      ),
      node: {
        type: "object",
        required: ["type"],
        properties: { type: { enum: ["blank", "comment", "directive", "tag", "block"] } },
        allOf: [
          when(["blank", "comment"], "emptyLine"),
          when(["directive"], "directive"),
          when(["tag"], "tag"),
          when(["block"], "block"),
        ],
      },
    },
  });
}
