export interface Settings {
  readonly ordersFile: string;
  readonly heavyGrams: number;
}

export const settings: Settings = { ordersFile: 'orders.json', heavyGrams: 2000 };
