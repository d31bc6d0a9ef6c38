# The hooks take every file that could be a config, and cupsconf picks its own as it does in a folder.
- id: cupsconf
  name: cupsconf lint
  description: Report what cupsd would refuse, ignore or misread
  entry: cupsconf lint --only-configs
  language: node
  types: [text]
  require_serial: true
- id: cupsconf-fmt
  name: cupsconf fmt
  description: Fix indentation, spacing and letter case
  entry: cupsconf fmt --write --only-configs
  language: node
  files: (?i)\.(conf|j2|jinja2?|erb|epp|in|tmpl|tpl|template|tempio|gtpl|gotmpl)$
  require_serial: true
