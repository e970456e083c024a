"""At what reading should we replace?"""
