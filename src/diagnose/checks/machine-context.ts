import type { Expectations } from "../../access/matrix/expect/expectations.js";
import type { Model } from "../../config/model/model.js";
import { type Queues, queuesIn } from "../../config/model/queues.js";
import { type InstallationFacts, LintContext } from "../../lint/engine/context.js";
import { queueFilesIn, serverRootOf } from "../machine/folders.js";
import type { Installation } from "../machine/installation.js";

/** The machine's queues, from the ServerRoot that the model names. Undefined if their files cannot be read. */
export function readQueues({ root, launch }: Installation, model: Model): Queues | undefined {
  return queuesIn(queueFilesIn(root, serverRootOf(model, launch)), model.release);
}

/** The context in which doctor lints. Its checks see the whole machine; the file rules see only InstallationFacts. */
export class MachineContext extends LintContext {
  readonly machine: Installation;

  constructor(model: Model, machine: Installation, expect?: Expectations) {
    const installation: InstallationFacts = {
      startsOnDemand: machine.launch.onDemand,
      readQueues: (config) => readQueues(machine, config),
    };
    super(model, { installation, expect });
    this.machine = machine;
  }
}
