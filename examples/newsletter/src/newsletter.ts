import type { Mailer } from './mailer/mailer.js';
import type { Section } from './sections.js';
import type { SubscriberList } from './subscribers.js';

export class Newsletter {
  constructor(
    private readonly title: string,
    private readonly subscribers: SubscriberList,
    private readonly sections: Section[],
    private readonly mailer: Mailer,
  ) {}

  /** Sends each subscriber the sections on their topics, and returns how many got a message. */
  async send(): Promise<number> {
    const readers = this.subscribers.following(this.sections.map(({ topic }) => topic));
    for (const { name, email, topics } of readers) {
      const texts = this.sections.filter(({ topic }) => topics.includes(topic)).map((section) => section.render());
      await this.mailer.send(email, this.title, [`Dear ${name},`, ...texts].join('\n'));
    }
    return readers.length;
  }
}
