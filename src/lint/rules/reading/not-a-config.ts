import type { Rule } from "../../engine/rule.js";

export const notAConfig: Rule = {
  name: "not-a-config",
  severity: "error",
  group: "reading",
  isFileWide: true,
  summary: "The file is something else: a web page, binary data, UTF-16, or another program's.",
  details:
    "Such a file gets this one finding in place of one for each line. Another program's file is skipped without one where it is named beside one of ours. For UTF-16 the suggestion converts it to UTF-8.",
  example: { text: "<!DOCTYPE html>\n<html><body>Not found</body></html>" },
};
