"""From a user's file to text: archives, compression and encodings."""
