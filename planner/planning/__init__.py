"""The use cases: everything that a person does to a plant's saved work.

Each is a plain function and one transaction. It takes what the person was looking at, and refuses,
changing nothing, if it would replace something that they have not seen.
"""
