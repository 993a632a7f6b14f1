# The slower studies of large networks. docs/data.md says where the French files come from.
only: [links_conover, twitter_french, spam_french, links_french]

datasets:
  conover: {studies: [twitter, links]}
  french: {studies: [twitter, spam, links]}
