name: cupsconf
description: Lint the CUPS configuration that a repository deploys, and fail a pull request that widens access.
branding:
  icon: printer
  color: blue
inputs:
  paths:
    description: The files, folders or globs to check, one on each line. The default is the whole repository.
    default: ""
  cups:
    description: The release, such as debian-12, or several with commas. The default comes from .cupsconfrc.json or a Dockerfile's FROM.
    default: ""
  fail-on:
    description: The lowest severity of a finding that fails the job. One of warning, error, info and never.
    default: warning
  baseline:
    description: A file from `cupsconf lint --write-baseline`, whose findings are not reported.
    default: ""
  sarif-file:
    description: Write the findings to this file for code scanning, and make no annotations of them.
    default: ""
  allow-widening:
    description: With true, the review of a pull request is shown and fails nothing.
    default: "false"
  allow-unchecked:
    description: With true, a change that cupsconf could not work out does not fail the review.
    default: "false"
  token:
    description: Fetches the history of a shallow clone whose checkout kept no credentials.
    default: ${{ github.token }}

# No script has an expression in it. Inputs and branch names arrive in variables, so the shell never reads them as code.
runs:
  using: composite
  steps:
    - name: Install cupsconf
      id: install
      shell: bash
      run: |
        if ! node -e 'process.exit(parseInt(process.versions.node) >= 20 ? 0 : 1)'; then
          echo "::error title=cupsconf::This action needs Node.js 20 or later. Run actions/setup-node before it."
          exit 2
        fi
        # The build works on a copy, since the action's own folder may lie in the repository that is checked.
        home=$(mktemp -d "$RUNNER_TEMP/cupsconf-XXXXXX")
        tar -C "$GITHUB_ACTION_PATH" --exclude=./.git --exclude=./node_modules --exclude=./dist -cf - . | tar -C "$home" -xf -
        cd "$home"
        npm ci --include=dev --ignore-scripts --prefer-offline --no-audit --no-fund
        npm run --silent build
        ln -s cupsconf.js bin/cupsconf
        echo "$home/bin" >>"$GITHUB_PATH"

    - name: Lint
      shell: bash
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_CUPS: ${{ inputs.cups }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_BASELINE: ${{ inputs.baseline }}
        INPUT_SARIF_FILE: ${{ inputs.sarif-file }}
      run: |
        paths=()
        while read -r path; do
          if [ -n "$path" ]; then paths+=("$path"); fi
        done <<<"$INPUT_PATHS"
        flags=(--fail-on="$INPUT_FAIL_ON")
        if [ -n "$INPUT_CUPS" ]; then flags+=(--cups="$INPUT_CUPS"); fi
        if [ -n "$INPUT_BASELINE" ]; then flags+=(--baseline="$INPUT_BASELINE"); fi

        if [ -n "$INPUT_SARIF_FILE" ]; then
          flags+=(--format=sarif --output="$INPUT_SARIF_FILE")
        else
          annotations=$(mktemp "$RUNNER_TEMP/cupsconf-annotations-XXXXXX")
          trap 'cat "$annotations"' EXIT
          flags+=(--format=github --output="$annotations")
        fi
        cupsconf lint "${flags[@]}" -- "${paths[@]}"

    - name: Fetch the base of the pull request
      id: fetch
      if: ${{ !cancelled() && steps.install.outcome == 'success' && github.event.pull_request }}
      shell: bash
      env:
        BASE_BRANCH: ${{ github.event.pull_request.base.ref }}
        HEAD_COMMIT: ${{ github.event.pull_request.head.sha }}
        INPUT_TOKEN: ${{ inputs.token }}
      run: |
        # git asks this helper only if the server wants credentials that the checkout has not left.
        helper="!f() { echo username=x-access-token; echo \"password=\$INPUT_TOKEN\"; }; f"
        git_fetch=(git -c credential.helper= -c "credential.$GITHUB_SERVER_URL.helper=$helper" fetch)
        flags=(--quiet --no-tags --no-recurse-submodules)
        is_shallow=$(git rev-parse --is-shallow-repository)
        if [ "$is_shallow" = true ]; then flags+=(--unshallow); fi
        "${git_fetch[@]}" "${flags[@]}" origin "+refs/heads/$BASE_BRANCH:refs/remotes/origin/$BASE_BRANCH"

        # On pull_request_target the default checkout is the base, which would pass any review.
        if ! git merge-base --is-ancestor "$HEAD_COMMIT" HEAD 2>/dev/null; then
          echo "::error title=cupsconf::The checkout does not have the commits of the pull request, so it was not reviewed. Run this action on the pull_request event."
          exit 2
        fi

    - name: Review the pull request
      if: ${{ !cancelled() && steps.fetch.outcome == 'success' }}
      shell: bash
      env:
        BASE_BRANCH: ${{ github.event.pull_request.base.ref }}
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_CUPS: ${{ inputs.cups }}
        INPUT_ALLOW_WIDENING: ${{ inputs.allow-widening }}
        INPUT_ALLOW_UNCHECKED: ${{ inputs.allow-unchecked }}
      run: |
        paths=()
        while read -r path; do
          if [ -n "$path" ]; then paths+=("$path"); fi
        done <<<"$INPUT_PATHS"
        fail_on=widening
        if [ "$INPUT_ALLOW_WIDENING" = true ]; then fail_on=never; fi

        # A diff is for one release. With none named, the loop runs once.
        status=0
        while read -r release; do
          flags=(--since="origin/$BASE_BRANCH")
          if [ "$INPUT_ALLOW_UNCHECKED" = true ]; then flags+=(--allow-unchecked); fi
          if [ -n "$release" ]; then
            flags+=(--cups="$release")
            printf '# On %s\n\n' "$release" | tee -a "$GITHUB_STEP_SUMMARY"
          fi
          cupsconf diff "${flags[@]}" --format=github --fail-on=never -- "${paths[@]}"
          cupsconf diff "${flags[@]}" --format=markdown --fail-on="$fail_on" -- "${paths[@]}" | tee -a "$GITHUB_STEP_SUMMARY" || status=$?
          echo >>"$GITHUB_STEP_SUMMARY"
        done < <(tr , '\n' <<<"$INPUT_CUPS")
        exit "$status"
