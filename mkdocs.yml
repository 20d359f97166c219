# `make docs` builds this site with Zensical.
site_name: Spacelane
site_description: Plans space logistics campaigns for the least cost or launch mass.
site_dir: build/site
use_directory_urls: false
dev_addr: 127.0.0.1:8000

theme:
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]

markdown_extensions:
  - tables
  - toc: {permalink: true}
  - pymdownx.highlight
  - pymdownx.superfences

nav:
  - Getting started: [index.md, concepts.md, tutorial.md]
  - Worked examples: [campaigns.md, paper.md, business.md]
  - Describe a campaign: [scenarios.md, operations.md, launches.md, schedules.md, transfers.md, spacenet.md]
  - Solve it: [commands.md, sdk.md, toolchains.md, troubleshooting.md]
  - Question it: [explain.md, studies.md, trades.md, futures.md, risk.md]
  - Share it: [reports.md]
  - Run the service: [service.md, languages.md, http.md, deploy.md]
  - Mathematics and evidence: [model.md, search.md, checks.md, speed.md]
  - Reference: [glossary.md, fields.md, cli-reference.md, sdk-reference.md, architecture.md]
