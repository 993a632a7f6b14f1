# The studies of real networks, on the French follow graph. docs/data.md says where its files come from.
only: [twitter_french, spam_french, links_french]

datasets:
  french: {studies: [twitter, spam, links]}
