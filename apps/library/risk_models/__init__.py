"""The risk models in words. Forms, serializers, columns and sentences are made from these."""
