imports:
  - resource: mailer.xml
  - resource: sections.ts

parameters:
  title: The Kiln Gazette
  # The default, for when the variable is not set.
  env(NEWSLETTER_SENDER): editor@example.org

services:
  subscribers:
    class: ../src/subscribers.ts#SubscriberList
    arguments:
      - - { name: Ada, email: ada@example.org, topics: [glazes, firing] }
        - { name: Grace, email: grace@example.org, topics: [firing] }
        - { name: Alan, email: alan@example.org, topics: [porcelain] }

  # Its subscribers, sections and mailer are found by the types of the constructor's parameters.
  newsletter:
    class: ../src/newsletter.ts#Newsletter
    autowire: true
    public: true
    arguments: { $title: '%title%' }
