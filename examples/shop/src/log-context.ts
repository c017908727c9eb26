/** Goes on every line that is logged during a request or a job, whichever service logs it. */
export class LogContext {
  constructor(
    readonly tenant: string,
    readonly requestId?: string,
  ) {}
}
