"""What each analysis shows, under the name of its study, and the parts that several share. Internal."""
