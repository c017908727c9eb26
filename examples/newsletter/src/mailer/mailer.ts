import type { Transport } from './transport.js';

export class Mailer {
  constructor(
    private readonly sender: string,
    private readonly headers: Readonly<Record<string, string>>,
    private readonly transport: Transport,
  ) {}

  send(to: string, subject: string, body: string): Promise<void> {
    return this.transport.deliver({ headers: { From: this.sender, To: to, Subject: subject, ...this.headers }, body });
  }
}
