import { BLOCKS } from "../../config/catalog/directives/blocks.js";
import { allDirectives, type Definition, DIRECTIVE_FACTS } from "../../config/catalog/directives/definitions.js";
import type { FileKind, Place } from "../../config/catalog/facts.js";
import { LIMIT_METHODS, OPERATIONS } from "../../config/catalog/operations/operations.js";
import { findRelease, isAtLeastVersion } from "../../config/catalog/releases/releases.js";
import { INT_MAX } from "../../config/values/integer.js";
import { defaultValue, describeValue, toPlain } from "../../config/values/plain.js";
import { OPERATION_COMPLETIONS, policySnippets, SNIPPETS, withItemPattern } from "./editor-help.js";
import { arrayOf, ENCODING, HEADER, KIND, ONE_LINE, object, RELEASE, ref, root, type Schema } from "./schema.js";

const COUNT: Schema = { type: "integer", minimum: 0, maximum: INT_MAX };

const TIME: Schema = {
  ...COUNT,
  type: ["integer", "string"],
  pattern: "^\\d+(\\.\\d+)?[mhdwMHDW]?$",
  patternErrorMessage: 'A time is a number of seconds, or a string such as "5m" that ends in m, h, d or w.',
};

export function valueSchema(definition: Definition): Schema {
  const keywords = DIRECTIVE_FACTS[definition.name]?.keywords;
  const examples = keywords ? { examples: keywords } : {};
  switch (definition.kind) {
    case "boolean":
      return { type: definition.name === "FileDevice" ? ["boolean", "string"] : "boolean" };
    case "integer":
    case "lenient-integer":
      return COUNT;
    case "time":
      return TIME;
    case "retention":
      return { ...TIME, type: ["boolean", "integer", "string"] };
    case "size":
      return {
        type: ["integer", "string"],
        minimum: 0,
        pattern: "^\\d+(\\.\\d+)?[kmgKMG]?$",
        patternErrorMessage: 'A size is a number of bytes, or a string such as "10m" that ends in k, m or g.',
      };
    case "mode":
      return { type: "string", pattern: "^0[0-7]+$", patternErrorMessage: 'A mode is an octal string such as "0640".' };
    case "keywords":
      // Before 2.0, SSLOptions takes one word.
      return { type: ["array", "string"], items: { enum: keywords } };
    case "listener":
      return arrayOf({
        ...ONE_LINE,
        type: ["string", "integer"],
        examples: ["localhost:631", "*:631", "/run/cups/cups.sock"],
      });
    case "require":
      return arrayOf({ ...ONE_LINE, examples: ["valid-user", "user @SYSTEM", "user @OWNER @SYSTEM"] });
    case "list":
    case "hosts":
    case "variable":
      return arrayOf({ ...ONE_LINE, ...examples });
    default:
      return keywords ? { enum: keywords } : ONE_LINE;
  }
}

function deprecationOf(
  { name, until, deprecated, renamedTo, replacementAdvice, movedIn, file }: Definition,
  kind: FileKind,
): string | undefined {
  const replacement = renamedTo ? `Use ${renamedTo}.` : replacementAdvice;
  const advice = replacement ? ` ${replacement}` : "";
  if (until) return `${name} was removed in CUPS ${until}.${advice}`;
  if (deprecated) return `${name} is deprecated.${advice}`;
  return file === kind ? undefined : `${name} belongs in cups-files.conf since CUPS ${movedIn}.`;
}

function settingsSchema(kind: FileKind, place: Place, forEditor: boolean): Schema {
  const release = findRelease();
  const belongs = ({ file, movedIn, places }: Definition): boolean =>
    places.includes(place) && (file === kind || (kind === "cupsd.conf" && movedIn !== undefined));
  const properties = allDirectives(release)
    .filter(belongs)
    .map((definition): [string, Schema] => {
      const { name, doc, since, defaultNote } = definition;
      const usual = defaultValue(definition, release);
      const deprecationMessage = deprecationOf(definition, kind);
      const shownDefault = defaultNote ?? (usual && describeValue(usual));
      const notes = [
        since && !isAtLeastVersion(findRelease("1.6.0"), since) && `Needs CUPS ${since} or later.`,
        shownDefault !== undefined && `Default: ${shownDefault}.`,
      ];
      return [
        name,
        {
          ...(forEditor ? withItemPattern(valueSchema(definition), definition) : valueSchema(definition)),
          description: [doc, ...notes].filter(Boolean).join(" "),
          default: usual && toPlain(usual, definition, ""),
          ...(deprecationMessage ? { deprecated: true, deprecationMessage } : {}),
        },
      ];
    });
  return object(Object.fromEntries(properties), [], "Directives by name.");
}

function body(settings: string): Record<string, Schema> {
  return { settings: ref(settings), lines: ref("lines") };
}

/**
 * The schema of the settings form. With `forEditor`, it also has snippets, and patterns that flag bad values while
 * typing.
 */
export function configSchema(forEditor = true): Schema {
  const withSnippets = (defaultSnippets: object[], schema: Schema): Schema =>
    forEditor ? { ...schema, defaultSnippets } : schema;
  const otherWords = arrayOf(
    { type: "string", pattern: "^\\S+$", patternErrorMessage: "Give one word." },
    "Words of the tag that name no known method or operation.",
  );
  const locationLimit = object(
    {
      methods: arrayOf({ enum: LIMIT_METHODS }, "The HTTP methods."),
      except: { type: "boolean", default: false, description: BLOCKS.LimitExcept.doc },
      otherWords,
      ...body("rules"),
      followedBy: object(body("rules"), [], "Lines of the Location below this Limit, which do not apply to it."),
    },
    ["methods"],
  );
  const operations = arrayOf(
    forEditor ? OPERATION_COMPLETIONS : { enum: OPERATIONS.map(({ name }) => name) },
    "The IPP operations. All stands for those that no Limit lists.",
  );
  const location = object(
    {
      path: {
        ...ONE_LINE,
        description: "The start of the request paths that this covers.",
        examples: ["/", "/admin", "/admin/conf", "/admin/log", "/jobs", "/printers"],
      },
      ...body("rules"),
      limits: arrayOf(withSnippets(SNIPPETS.locationLimit, locationLimit), BLOCKS.Limit.doc),
    },
    ["path"],
    BLOCKS.Location.doc,
  );
  const policy = object(
    {
      name: { ...ONE_LINE, description: "The name that DefaultPolicy and printers use." },
      ...body("privacy"),
      limits: arrayOf(
        withSnippets(SNIPPETS.policyLimit, object({ operations, otherWords, ...body("rules") }, ["operations"])),
        BLOCKS.Limit.doc,
      ),
    },
    ["name"],
    BLOCKS.Policy.doc,
  );
  const properties: Record<string, Schema> = {
    ...HEADER,
    kind: KIND,
    cups: RELEASE,
    encoding: ENCODING,
    effective: {
      type: "boolean",
      description: "The defaults were added. Importing leaves out those that the file does not already have.",
    },
    settings: { type: "object", description: "The top-level directives by name." },
    listenerOrder: arrayOf(
      ONE_LINE,
      'The listeners of settings, such as "Port 631", in the order in which cupsd opens them. Of two that overlap, only the first works. Those not listed go last.',
    ),
    lines: ref("lines"),
    locations: arrayOf(withSnippets(SNIPPETS.location, location), BLOCKS.Location.doc),
    policies: arrayOf(ref("policy"), BLOCKS.Policy.doc),
    builtInPolicy: {
      allOf: [ref("policy")],
      description: "The policy that cupsd makes when the file has no default one. Importing ignores it.",
    },
    overridden: arrayOf(ONE_LINE, "Lines that a later one overrides. Importing ignores them."),
  };
  return root("cupsd.conf or cups-files.conf as JSON", {
    ...object(properties, ["formatVersion"]),
    if: { required: ["kind"], properties: { kind: { const: "cups-files.conf" } } },
    // biome-ignore lint/suspicious/noThenProperty: the JSON Schema keyword
    then: { properties: { settings: ref("filesSettings") } },
    else: { properties: { settings: ref("serverSettings") } },
    definitions: {
      serverSettings: settingsSchema("cupsd.conf", "top", forEditor),
      filesSettings: settingsSchema("cups-files.conf", "top", forEditor),
      rules: settingsSchema("cupsd.conf", "location", forEditor),
      privacy: settingsSchema("cupsd.conf", "policy", forEditor),
      policy: withSnippets(policySnippets(), policy),
      lines: arrayOf(
        ONE_LINE,
        "Config lines that have no form as a setting, such as unknown directives. They are written back as they are, after the settings.",
      ),
    },
  });
}
