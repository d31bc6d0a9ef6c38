import type { Command } from "commander";
import { loadModel } from "../../../config/model/load/load.js";
import type { CommonFlags } from "../../../node/io/find/settings.js";
import { displayName, readConfigAt } from "../../../node/io/read-file.js";
import { emptyPage } from "../../../node/io/start/package.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { output, outputIsTerminal, printMessage } from "../../../node/io/terminal.js";
import { badOption } from "../../../util/error.js";
import { decode } from "../../../util/source.js";
import { EXAMPLE, pageDataOf, withPageData } from "../../language-service/page-data.js";
import { withCommonFlags, withMachineFlags } from "../flags.js";
import { settingsFor } from "../release-remark.js";
import { describeUsage, type Finish } from "../usage.js";

async function pageCommand(path: string | undefined, flags: CommonFlags, packageRoot: string): Promise<number> {
  if (outputIsTerminal()) throw badOption("The page is HTML. Send it to a file: cupsconf page > cupsconf.html");
  const page = emptyPage(packageRoot);
  const settings = settingsFor(flags);
  if (path === undefined) {
    const cups = flags.cups && settings.release(flags.cups);
    output(cups ? withPageData(page, { ...EXAMPLE, cups }) : page);
    return 0;
  }
  const options = settings.withLinksThatAreUp(await settings.optionsFor(path));
  const source = readConfigAt(options);
  withPathInErrors(displayName(path), () => loadModel(source, options));
  const data = pageDataOf(source, options);
  if (data.text !== decode(source).text)
    printMessage("A DeviceURI in the file was left out, since it may hold a password.");
  output(withPageData(page, data));
  return 0;
}

export function definePage(command: Command, finish: Finish, packageRoot: string): void {
  describeUsage(
    command,
    "print one HTML page that shows and edits a file in a browser",
    "/etc/cups/cupsd.conf > cupsconf.html",
    "> empty.html",
  ).argument("[file]");
  withCommonFlags(withMachineFlags(command)).action(async (file, flags) =>
    finish(await pageCommand(file, flags, packageRoot)),
  );
}
