import { effectiveValue } from "../../config/model/settings/effective.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { groupBy } from "../../util/collections.js";
import { plural } from "../../util/english.js";
import { commandForMessage } from "../../util/escape.js";
import { pathFor } from "../machine/folders.js";
import type { Installation } from "../machine/installation.js";
import { textAt } from "../machine/root.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, whereIsSetting } from "./machine-rule.js";

/** The job states in job.cache that are not final: pending, held, processing and stopped. */
const UNFINISHED = /^State [3-6]\s*$/m;

export const fullJobList: Rule = machineRule({
  name: "full-job-list",
  severity: "warning",
  file: "cupsd.conf",
  summary: "Unfinished jobs fill MaxJobs or MaxJobsPerPrinter.",
  details:
    "cupsd makes room by dropping finished jobs only, and refuses every new one. The count comes from job.cache.",
  example: {
    text: "MaxJobs 1",
    machine: { "/var/cache/cups/job.cache": "<Job 1>\nState 3\nDestination desk\n</Job>" },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const { model } = context;
    const path = `${pathFor("CacheDir", model, installation)}/job.cache`;
    const text = textAt(installation.root, path);
    if (text === undefined && installation.root.presence(path) !== "missing")
      installation.skip("the waiting jobs, since job.cache cannot be read.");
    const jobs = (text ?? "").split(/^<Job /m).filter((job) => UNFINISHED.test(job));
    const byQueue = groupBy(jobs, (job) => /^Destination (.*)/m.exec(job)?.[1] ?? "");
    const queueSizes = [...byQueue].map(([queue, queued]) => ({ queue, size: queued.length }));
    const fullest = queueSizes.sort((a, b) => b.size - a.size)[0] ?? { queue: "", size: 0 };
    const counts = { MaxJobs: jobs.length, MaxJobsPerPrinter: fullest.size };
    for (const [name, count] of Object.entries(counts)) {
      const limit = Number(effectiveValue(model, name));
      if (limit <= 0 || count < limit) continue;
      const message = `${plural(count, "unfinished job")} fill ${name} ${limit}, so cupsd refuses new ones. Raise it, or cancel those of the fullest queue: ${commandForMessage("cancel", "-a", fullest.queue)}`;
      report({ at: whereIsSetting(context, name), message });
    }
  },
});
