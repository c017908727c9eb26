export interface Section {
  readonly topic: string;
  render(): string;
}

export class Article implements Section {
  constructor(
    readonly topic: string,
    private readonly text: string,
  ) {}

  render(): string {
    return this.text;
  }
}

export class Schedule implements Section {
  readonly topic = 'firing';

  constructor(private readonly degreesByDay: Readonly<Record<string, number>>) {}

  render(): string {
    const firings = Object.entries(this.degreesByDay).map(([day, degrees]) => `${day} at ${degrees} °C`);
    return `We fire on ${firings.join(' and ')}.`;
  }
}
