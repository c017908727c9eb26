services:
  _defaults: { autowire: true }

  # Each exported function named make… is a factory, and its parameters are found by their types.
  app: { resource: ../src/, factories: 'make*' }

  # An exported constant, given wherever its type is asked for.
  settings: { value: ../src/settings.ts#settings }

  # Each service gets a logger of its own, which knows that service's name.
  ../src/logger.ts#makeLogger: { lifetime: transient, arguments: [!consumer name] }

  pack: { factory: ../src/steps.ts#pack, tags: [step] }
  label: { factory: ../src/steps.ts#label, tags: [step] }
  weigh: { factory: ../src/steps.ts#weigh, tags: [{ name: step, priority: 10 }] }
  ../src/job.ts#makeJob: { arguments: { $steps: !tagged_iterator step } }

  ship_all: { alias: ../src/use-cases/ship-all.ts#makeShipAll, public: true }
