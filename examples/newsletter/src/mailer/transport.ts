export interface Message {
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

export interface Transport {
  deliver(message: Message): Promise<void>;
}

/** Prints messages instead of sending them. */
export class ConsoleTransport implements Transport {
  async deliver({ headers, body }: Message): Promise<void> {
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`);
    console.log([...lines, '', body, '---'].join('\n'));
  }
}
