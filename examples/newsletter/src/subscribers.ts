export interface Subscriber {
  readonly name: string;
  readonly email: string;
  readonly topics: readonly string[];
}

export class SubscriberList {
  constructor(private readonly subscribers: readonly Subscriber[]) {}

  following(topics: readonly string[]): Subscriber[] {
    return this.subscribers.filter((subscriber) => subscriber.topics.some((topic) => topics.includes(topic)));
  }
}
