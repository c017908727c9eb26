import type { Job } from '../job.js';
import type { Logger } from '../logger.js';

export const makeShipOrder = (createJob: (id: string) => Job, log: Logger) => (id: string) => {
  log(`Shipping ${id}.`);
  createJob(id).run();
};
