"""The tables that markets are made from: the loans, their stand-in, and public and own prices."""
