import type { Rule } from "../rule.js";

export const notAConfig: Rule = {
  name: "not-a-config",
  severity: "error",
  group: "reading",
  summary: "The file is something else: a web page, a Dockerfile, binary data, UTF-16.",
  details:
    "Such a file gets this one finding in place of one for each line. For UTF-16 the suggestion converts it to UTF-8.",
  example: { text: "<!DOCTYPE html>\n<html><body>Not found</body></html>" },
};
