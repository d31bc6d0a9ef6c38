- id: cupsconf
  name: cupsconf lint
  description: Report what cupsd would refuse, ignore or misread
  entry: cupsconf lint
  language: node
  files: &configs (^|/)(cupsd|cups-files)([^/]*\.conf|([^/]*\.conf)?\.(j2|jinja2?|erb|epp|in|tmpl|tpl|template|tempio|gtpl|gotmpl))$
  require_serial: true
- id: cupsconf-fmt
  name: cupsconf fmt
  description: Mend indentation, spacing and letter case
  entry: cupsconf fmt --write
  language: node
  files: *configs
  require_serial: true
